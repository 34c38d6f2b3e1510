import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe } from 'node:test';
import {
  api,
  assertShows,
  colorsOnScreen,
  HAND_OVER_COPIES,
  iconFiles,
  icons,
  settled,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
  widths,
} from '../support/e2e.js';
import { noise, ROOT } from '../support/files.js';
import { installOverStorage } from '../support/storage.js';
import { until } from '../support/until.js';
import { PINNED, RELEASE, SEEN, tagsFor } from './released-site.js';
import { THEMED_RELEASE } from './themed-release.js';
import { fixture } from './uploads-release.js';
import { it, variations } from '../support/variations.js';

const colorsOf = (images) => images.map(([, , color]) => color);

describe('what the release stored in a browser', () => {
  const t = useBrowser();
  const storage = JSON.parse(readFileSync(join(RELEASE, 'storage.json'), 'utf8'));

  it('opens offline under today’s worker: the page, its styles, what it showed and what it pinned', async () => {
    await installOverStorage(t, storage, 'mri-sw.js?pages');
    await visit(t.tab, t.site.origin + '/index.html');
    assert.deepEqual((await colorsOnScreen(t.tab)).slice(0, -1), colorsOf(SEEN));
    assert.deepEqual(await widths(t.tab), [...SEEN.map(([, width]) => width), 130]);
    assert.equal(await t.tab.evaluate(() => getComputedStyle(document.querySelector('mri-img')).marginRight), '7px');

    await t.tab.evaluate((html) => void (document.body.innerHTML = html), tagsFor(PINNED));
    await settled(t.tab);
    assert.deepEqual(await colorsOnScreen(t.tab), colorsOf(PINNED));
    assert.equal((await storedUrls(t.tab)).length, storage.databases[0].stores.bodies.length);
  });

  it('keeps its pins when today’s worker has to make room', async () => {
    await installOverStorage(t, storage, 'mri-sw.js?maxBytes=400');
    t.site.offline = false;
    await t.site.build(iconFiles(1), {}, 'new');
    await api(t.tab, 'prefetch', { manifest: 'new/mri-manifest.json' });
    const pinned = storage.databases[0].stores.entries.filter(([, entry]) => entry.pinned);
    const paths = (urls) => urls.map((url) => new URL(url).pathname).filter((path) => !path.startsWith('/new/'));
    assert.equal(pinned.length, PINNED.length);
    assert.deepEqual(paths(await storedUrls(t.tab)), paths(pinned.map(([url]) => url)));
  });
});

describe('the middle of an upgrade', () => {
  const t = useBrowser();
  const TODAY = join(ROOT, 'dist/browser');
  const RELEASED = join(RELEASE, 'browser');
  const THEMED = join(THEMED_RELEASE, 'browser');

  function deploy(script, worker) {
    for (const folder of [script, worker]) cpSync(folder, t.site.root, { recursive: true });
    cpSync(join(script, 'mri-img.js'), join(t.site.root, 'mri-img.js'));
    cpSync(join(worker, 'mri-sw.js'), join(t.site.root, 'mri-sw.js'));
  }

  for (const worker of variations([fixture('browser'), RELEASED, THEMED])) {
    it(`has the new script fetch for itself under the worker of ${basename(dirname(worker))}`, async () => {
      deploy(TODAY, worker);
      await t.site.build(iconFiles(6));
      await visit(t.tab, await t.site.page(icons(6, 16)));
      await until(() => t.tab.evaluate(() => !!navigator.serviceWorker.controller));
      await visit(t.tab, await t.site.page(icons(6, 32), { name: 'next.html' }));
      await assertShows(t.tab, 6, 32);
      await assert.rejects(api(t.tab, 'clearCache', { group: 'a' }), /of this version/);
      assert.deepEqual(await storedUrls(t.tab), []);
    });
  }

  for (const [name, script, worker] of variations([
    ['the released script under the new worker', RELEASED, TODAY],
    ['both released files', RELEASED, RELEASED],
    ['the script of 097218f under the new worker', THEMED, TODAY],
  ])) {
    it(`shows new build output with ${name}, online and offline`, async () => {
      const { site, tab } = t;
      deploy(script, worker);
      await site.build({ ...iconFiles(6), 'photo.jpg': noise(300, 200).jpeg().toBuffer() });

      // The first page is handed over. The others go through the worker, as a batch and singly.
      const pages = [
        [6, 16],
        [6, 32],
        [1, 64],
      ];
      const urls = [];
      let stored = 0;
      for (const [count, size] of pages) {
        urls.push(await site.page(icons(count, size), { name: `${size}.html` }));
        await visit(tab, urls.at(-1));
        await assertShows(tab, count, size);
        stored += count;
        await until(async () => (await storedUrls(tab)).length === stored);
        // With no HTTP cache, a page is asked for again only if it says that it is static, which the released script cannot.
        if (HAND_OVER_COPIES > 1 && script === RELEASED && size === 16) await visit(tab, urls[0]);
        await takenOver(tab, stored);
      }
      assert.deepEqual((await api(tab, 'prefetch', 'img/photo.jpg')).failed, []);

      await stopWorker(tab, site);
      site.offline = true;
      for (const [i, [count, size]] of pages.entries()) {
        await visit(tab, urls[i]);
        await assertShows(tab, count, size);
      }
      await tab.evaluate((html) => void (document.body.innerHTML = html), tagsFor([['img/photo.jpg', 300]]));
      await settled(tab);
      assert.deepEqual(await widths(tab), [300]);
    });
  }
});
