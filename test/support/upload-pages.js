import assert from 'node:assert/strict';
import { imageHandler } from 'mri-img/handler';
import { colorName } from './adopted.js';
import { colorsOnScreen } from './e2e.js';
import { tempFolder, writeFiles } from './files.js';
import { TAGS } from './site.js';
import { eventually } from './until.js';

/** For a test's site with a handler at `/up/`. */
export function uploadPages(t) {
  const shows = (names) =>
    eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab)).map(colorName), names));
  const asked = () =>
    t.site.log.filter(({ path }) => /^\/up\/(?!mri-)/.test(path)).map(({ path, search }) => path.slice(4) + search);
  const facts = () =>
    t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img')].map((each) => [
        each.naturalWidth,
        each.naturalHeight,
        each.offsetHeight,
      ]),
    );

  /** `body` may be a function of the handler. */
  async function pageWithUploads(body, files, { worker, ...options } = {}) {
    const source = await writeFiles(files);
    const images = imageHandler({ source, base: '/up/', cache: tempFolder(), quality: 80, ...options });
    t.site.fault = (path, request, response) =>
      path.startsWith('/up/') ? (images.middleware(request, response), 'answered') : undefined;
    const html = typeof body === 'function' ? await body(images) : body;
    return { source, url: await t.site.page(html, { head: TAGS({ manifest: 'up/mri-manifest.json', worker }) }) };
  }

  return { shows, asked, facts, pageWithUploads };
}
