import assert from 'node:assert/strict';
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import sharp from 'sharp';
import { ENGINE } from '../support/browser.js';
import {
  api,
  HAND_OVER_COPIES,
  screenshot,
  settled,
  takenOver,
  useBrowser,
  variants,
  visit,
  visitBeforeWorker,
} from '../support/e2e.js';
import { ICONS, tempFolder } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';
import { engineVariations, it } from '../support/variations.js';

const NAMES = readdirSync(join(ICONS, '32/color')).slice(10, 34);
const source = tempFolder();
for (const name of NAMES) {
  for (const path of [`32/color/${name}`, `32@2x/color/${name.replace('.', '@2x.')}`, `128/color/${name}`])
    cpSync(join(ICONS, path), join(source, path));
}

const tags = (names) => names.map((name) => `<mri-img src="img/color/${name}" alt=""></mri-img>`).join('');
const pageOf = (visible, far) => `${tags(visible)}<div style="height:6000px"></div>${tags(far)}`;

for (const [scale, width] of engineVariations([
  [2, 64],
  [1, 32],
  [1.25, 64],
  [3, 128],
])) {
  describe(
    `real icons at device scale ${scale}`,
    { skip: ENGINE === 'webkit' && scale % 1 > 0 && 'WebKitGTK has whole scales only' },
    () => {
      const t = useBrowser({ scale });

      for (const packs of [true, false]) {
        it(`downloads one variant per visible image, once, and shows it offline (${packs ? 'packed' : 'single files'})`, async () => {
          const { site, tab } = t;
          await site.build(source, { packs });
          const first = await site.page(pageOf(NAMES.slice(0, 8), NAMES.slice(16)));
          const second = await site.page(pageOf(NAMES.slice(8, 16), NAMES.slice(16)), { name: 'second.html' });

          async function assertDownloadedOnlyWhatShows(copies = 1) {
            const all = await variants(tab);
            assert.deepEqual(
              all.map((variant) => variant?.width ?? 0),
              [...Array(8).fill(width), ...Array(8).fill(0)],
            );
            const paths = all.slice(0, 8).flatMap(({ url }) => Array(copies).fill(new URL(url).pathname));
            assert.equal(
              site.imageBytes,
              paths.reduce((sum, path) => sum + statSync(join(site.root, path)).size, 0),
            );
            assert.deepEqual(site.imageRequests.map(({ path }) => path).sort(), paths.sort());
            site.log = [];
          }

          await visitBeforeWorker(t, first, 8);
          await takenOver(tab, 8);
          const row = async () =>
            sharp(await screenshot(tab))
              .extract({ left: 0, top: 0, width: 256 * scale, height: 32 * scale })
              .raw()
              .toBuffer();
          const online = await row();
          assert.ok(new Set(online).size > 100, 'the icons are on screen');
          await assertDownloadedOnlyWhatShows(HAND_OVER_COPIES);

          site.offline = true;
          await visit(tab, first, 8);
          await eventually(async () => assert.ok(online.equals(await row()), 'they look the same offline'));
          site.offline = false;

          await visit(tab, second, 8);
          await takenOver(tab, 16);
          await assertDownloadedOnlyWhatShows();

          await visit(tab, first, 8);
          assert.equal((await variants(tab))[0].width, width);
          assert.deepEqual(site.imageRequests, []);
        });
      }
    },
  );
}

describe('the request URL', () => {
  const t = useBrowser();

  it('is what a lone element asks the worker for', async () => {
    await t.site.build(source);
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    await visit(t.tab, await t.site.page(`<mri-img src="img/color/${NAMES[0]}?v=a%20b" width="48" alt=""></mri-img>`));
    const shown = await t.tab.evaluate(() => {
      const element = document.querySelector('mri-img');
      return [element.shadowRoot.querySelector('img').src, element.naturalWidth, element.variant.width];
    });
    assert.deepEqual(shown, [`${t.site.origin}/img/color/${NAMES[0]}?v=a%20b&mri=48x48`, 32, 64]);
  });

  it('works from a plain <img>, CSS and fetch(), and leaves other requests alone', async () => {
    const { site, tab } = t;
    await site.build(source);
    await visit(tab, await site.page(''));
    await takenOver(tab, 0);
    const url = `img/color/${NAMES[0]}`;
    const results = await tab.evaluate(async (logical) => {
      const image = Object.assign(new Image(), { src: logical + '?mri=2x' });
      await image.decode();
      const widthOf = async (query) => (await createImageBitmap(await (await fetch(logical + query)).blob())).width;
      const refused = await fetch(logical + '?mri=99999999x1');
      return [
        image.naturalWidth,
        await widthOf('?mri=100x100'),
        await widthOf(''),
        refused.status,
        await refused.text(),
      ];
    }, url);
    assert.deepEqual(results.slice(0, 4), [64, 128, 32, 400]);
    assert.match(results[4], /Write mri=48x48/);
    assert.deepEqual(
      site.imageRequests.filter(({ path }) => !path.includes('mri-files')).map(({ path }) => path),
      ['/' + url],
    );

    await tab.evaluate(
      (logical) => (document.body.style.cssText = `height:50px;background:url(${logical}?mri=1x)`),
      url,
    );
    await takenOver(tab, 3);
  });

  it('never teaches the worker a manifest', async () => {
    const { site, tab } = t;
    await site.build(source, {}, 'other');
    await visit(tab, await site.page('', { head: TAGS({ manifest: '' }) }));
    await takenOver(tab, 0);
    const width = await tab.evaluate(async (name) => {
      await fetch('other/mri-manifest.json?mri=manifest');
      return (await createImageBitmap(await (await fetch(`other/color/${name}?mri=2x`)).blob())).width;
    }, NAMES[0]);
    assert.equal(width, 32);
  });
});

describe('with no worker', () => {
  const t = useBrowser();

  it('resolves in the page, and says why nothing can be prefetched', async () => {
    await t.site.build(source);
    await t.tab.goto(
      await t.site.page(`<mri-img src="img/color/${NAMES[0]}" width="100" alt=""></mri-img>`, {
        head: TAGS({ worker: '' }),
      }),
    );
    await settled(t.tab);
    assert.deepEqual(
      t.site.imageRequests.map(({ path }) => /\d+x\d+/.exec(path.split('.')[1])[0]),
      ['128x128'],
    );
    await assert.rejects(api(t.tab, 'prefetch', `img/color/${NAMES[0]}`), /worker-unavailable/);
  });
});
