// Pages in Bootstrap and Tailwind, once with <img> and once with the tag renamed and the manual's rule.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { rewriteSite } from 'mri-img/server';
import { screenshot, useBrowser } from '../support/e2e.js';
import { FILES, markup, ruleFor, stylesOf } from '../support/recipes.js';
import { TAGS } from '../support/site.js';
import { until } from '../support/until.js';
import { engineVariations, it, thoroughly } from '../support/variations.js';

/** A frame gives the page its width, which a window cannot in every engine. */
const boxesIn = (tab) =>
  tab.evaluate(async () => {
    const { contentDocument, contentWindow } = document.querySelector('iframe');
    const images = [...contentDocument.querySelectorAll(':not(mri-img) > img, mri-img')];
    await Promise.all(images.map((each) => each.decode?.()));
    await new Promise(contentWindow.requestAnimationFrame.bind(contentWindow));
    return images.map((each) => {
      const { x, y, width, height } = each.getBoundingClientRect();
      return { what: each.className, box: [x, y, width, height] };
    });
  });

const t = useBrowser({ width: 1100, height: 1300 });

async function boxesAt(url, width, title) {
  const frame = `<iframe src="${url}" width="${width}" height="1280" scrolling="no" style="border:0"></iframe>`;
  await t.tab.goto(await t.site.page(frame, { head: '', name: `around-${title}.html` }));
  // WebKit's driver does not wait for a frame.
  await until(() =>
    t.tab.evaluate((href) => window[0].document.URL === href && window[0].document.readyState === 'complete', url),
  );
  return boxesIn(t.tab);
}

/** The rules for boxes that a flex row squeezes come after the first pictures. Their script has run once it can be imported. */
const rulesLoaded = () =>
  until(() =>
    t.tab.evaluate(() => {
      const script = window[0].performance.getEntriesByType('resource').find(({ name }) => name.includes('/deferred'));
      return !!script && window[0].eval(`import('${script.name}')`).then(Boolean);
    }),
  );

async function saveShot(title) {
  if (process.env.MRI_SHOTS) writeFileSync(join(process.env.MRI_SHOTS, title + '.png'), await screenshot(t.tab));
}

const misses = (native, ours) =>
  native
    .map(({ what, box }, i) => ({ what, native: box, ours: ours[i].box }))
    .filter((each) => each.native.some((value, i) => Math.abs(value - each.ours[i]) > 1))
    .map((miss) => JSON.stringify(miss));

const CASES = [
  [375, true],
  [375, false],
  [1024, true],
  [1024, false],
];

for (const name of engineVariations(['Bootstrap', 'Tailwind'])) {
  describe(`a ${name} page`, () => {
    it('has the same boxes with either tag, at phone and desktop widths, with and without sizes in the markup', async () => {
      await t.site.build(FILES);
      for (const [width, isSized] of CASES) {
        const boxes = {};
        for (const tag of ['img', 'mri-img']) {
          const body = markup(tag, isSized)[name];
          const head =
            `<style>${await stylesOf(name, body)}</style>` +
            (tag === 'img' ? '' : `<style>${ruleFor(name)}</style>${TAGS({ worker: '' })}`);
          const title = `${name}-${width}-${isSized}-${tag}`;
          boxes[tag] = await boxesAt(await t.site.page(body, { head, name: title + '.html' }), width, title);
          await saveShot(title);
        }
        await rulesLoaded();
        assert.deepEqual(
          misses(boxes.img, await boxesIn(t.tab)),
          [],
          `at ${width} px, ${isSized ? 'with' : 'without'} sizes`,
        );
      }
    });

    thoroughly('keeps its boxes under "html", before the script has run and after', async () => {
      await t.site.build(FILES);
      t.site.headers = { 'cache-control': 'no-store' };
      for (const [width, isSized] of CASES) {
        // As the manual says, an icon that loads first does not yet let itself be squeezed.
        const squeezable = /src="\/img\/coin.png"(?= alt="" (width="128"| class))/g;
        const [plain, body] = ['img', 'mri-img'].map((tag) =>
          markup(tag, isSized)[name].replace(squeezable, '$& loading="lazy"'),
        );
        const title = `${name}-${width}-${isSized}`;
        const head = `<style>${await stylesOf(name, body)}</style>`;
        const native = await boxesAt(await t.site.page(plain, { head, name: 'plain.html' }), width, title);
        const url = await t.site.page(body, {
          head: `${head}<style>${ruleFor(name)}</style>${TAGS({ worker: '' })}`,
          name: title + '.html',
        });
        assert.deepEqual((await rewriteSite(t.site.root)).errors, []);

        t.site.fault = (path) =>
          path === '/mri-img/late.js' && { status: 200, body: '', headers: { 'content-type': 'text/javascript' } };
        assert.deepEqual(misses(native, await boxesAt(url, width, title)), [], `${title}, before`);
        await saveShot(title + '-before');
        t.site.fault = () => undefined;
        await boxesAt(url, width, title);
        await t.tab.evaluate(() => window[0].customElements.whenDefined('mri-img').then(Boolean));
        await boxesIn(t.tab);
        await rulesLoaded();
        assert.deepEqual(misses(native, await boxesIn(t.tab)), [], `${title}, after`);
        await saveShot(title + '-after');
      }
    });
  });
}
