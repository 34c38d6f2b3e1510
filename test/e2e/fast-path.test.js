import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { openManifest } from 'mri-img/server';
import sharp from 'sharp';
import { ENGINE } from '../support/browser.js';
import {
  chromiumOnly,
  colorOf,
  colorsOnScreen,
  HAND_OVER_COPIES,
  iconFiles,
  icons,
  packKeys,
  showFromPacks,
  stopWorker,
  takenOver,
  useBrowser,
  variants,
  visit,
  visitBeforeWorker,
  widths,
} from '../support/e2e.js';
import { ICONS, noise, png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';
import { engineVariations, it } from '../support/variations.js';

const bytesOf = (site, shown) =>
  [...new Set(shown.map(({ url }) => url))].reduce(
    (sum, url) => sum + statSync(join(site.root, new URL(url).pathname)).size,
    0,
  );

describe('packs', () => {
  const t = useBrowser();
  const chosen = [0, 1, 2, 5, 7, 11];

  for (const [ranges, requests] of engineVariations([
    ['many', 1],
    ['one', 4],
    ['none', 6],
  ])) {
    it(`cost only the bytes used on a host that serves ${ranges === 'none' ? 'no ranges' : ranges + ' at a time'}`, async () => {
      t.site.ranges = ranges;
      await t.site.build(iconFiles(12));
      const iconsAt = (size) =>
        chosen.map((i) => `<mri-img src="img/i${i}.png" alt="" width="${size}"></mri-img>`).join('');
      async function assertCost(size, count) {
        assert.deepEqual(
          await colorsOnScreen(t.tab),
          chosen.map((i) => colorOf(i, size)),
        );
        assert.deepEqual(
          [t.site.imageRequests.length, t.site.imageBytes],
          [count, bytesOf(t.site, await variants(t.tab))],
        );
        t.site.log = [];
      }
      await showFromPacks(t.tab, t.site, iconsAt(32));
      await takenOver(t.tab, 6);
      await assertCost(32, requests);
      // The worker learns for itself, beside its first icons.
      await visit(t.tab, await t.site.page(iconsAt(16)));
      await assertCost(16, 6);
      await until(async () => (await packKeys(t.tab, 'hosts')).length);
      await stopWorker(t.tab, t.site);
      t.site.log = [];
      await visit(t.tab, await t.site.page(iconsAt(64)));
      assert.ok(!t.site.log.some(({ path }) => path.endsWith('.bin')));
      await assertCost(64, requests);
    });
  }

  it('give way to single files when one is missing or wrong', async () => {
    await t.site.build(iconFiles(6));
    for (const fault of [
      { status: 404, body: '' },
      { status: 206, body: Buffer.alloc(9999), headers: { 'content-range': 'bytes 0-9998/9999' } },
    ]) {
      const site = await t.newSite();
      await site.build(iconFiles(6));
      site.fault = (path) => path.endsWith('.pack') && fault;
      await showFromPacks(t.tab, site, icons(6, 32));
      assert.ok(site.log.some(({ path }) => path.endsWith('.pack')));
      await takenOver(t.tab, 6);
      const url = await site.page(icons(6, 32));
      await visit(t.tab, url);
      await takenOver(t.tab, 6);
      site.offline = true;
      await visit(t.tab, url);
      assert.deepEqual(
        await colorsOnScreen(t.tab),
        [0, 1, 2, 3, 4, 5].map((i) => colorOf(i, 32)),
      );
    }
  });
});

describe('a sharded set', () => {
  const t = useBrowser();

  it('costs a page only the shards that it uses, and works offline', async () => {
    const [small, large] = [await png(16), await png(32)];
    await t.site.build(
      Object.fromEntries(
        Array.from({ length: 4200 }, (_, i) => [
          [`i${i}.png`, small],
          [`i${i}@2x.png`, large],
        ]).flat(),
      ),
    );
    const url = await t.site.page(
      [7, 2000, 4199].map((i) => `<mri-img src="img/i${i}.png" alt="" width="32"></mri-img>`).join(''),
    );
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    assert.equal(new Set(t.site.log.map(({ path }) => path).filter((path) => /mri-files.*json$/.test(path))).size, 3);
    t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(await widths(t.tab), [32, 32, 32]);
  });
});

/** WebKit does not give a preload to `fetch()`. */
const PRELOAD_REQUESTS = ENGINE === 'webkit' ? 2 : 1;

describe('server markup', () => {
  const t = useBrowser();

  async function hero(options, head = () => TAGS()) {
    await t.site.build({ 'hero, 1.jpg': noise(900, 450).jpeg().toBuffer() });
    const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
    return t.site.page(images.render({ src: '/img/hero, 1.jpg', alt: 'Hero', fetchpriority: 'high', ...options }), {
      head: head(images),
    });
  }
  const from = () => t.tab.evaluate(() => document.querySelector('mri-img').status.picture.from);

  it('is adopted with no second download, upgraded when too small, and kept for offline use', async () => {
    const url = await hero({ width: 400 });
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    assert.deepEqual([await from(), t.site.imageRequests.length], ['markup', HAND_OVER_COPIES]);
    const colors = await colorsOnScreen(t.tab);
    await t.tab.evaluate(() => Object.assign(document.querySelector('mri-img'), { width: 900, height: 450 }).decode());
    assert.deepEqual(
      [await widths(t.tab), await t.tab.evaluate(() => document.querySelector('img').checkVisibility())],
      [[900], false],
    );
    t.site.offline = true;
    await visit(t.tab, url);
    assert.notDeepEqual(colors, [[255, 255, 255]]);
    assert.ok((await widths(t.tab))[0] >= 396);
  });

  it('shows with no script', async () => {
    await t.tab.goto(await hero({ width: 400 }, () => ''));
    assert.deepEqual(
      await t.tab.evaluate(() => [document.images[0].complete, document.images[0].width, document.images[0].alt]),
      [true, 400, 'Hero'],
    );
    assert.match(t.site.imageRequests[0].path, /mri-files.*422x211/);
  });

  it('needs no manifest request when it is inlined, and one when it is preloaded', async () => {
    const script = TAGS({ manifest: '', worker: '' });
    for (const [head, requests] of [
      [(images) => images.inlineTag(['/img/hero, 1.jpg']) + script, 0],
      [(images) => images.linkTags() + script, PRELOAD_REQUESTS],
    ]) {
      const url = await hero({}, head);
      t.site.log = [];
      await visit(t.tab, url);
      assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth), 900);
      assert.equal(t.site.log.filter(({ path }) => path.endsWith('.json')).length, requests);
    }
  });
});

describe('formats', () => {
  const t = useBrowser();

  it('are picked alike by page and worker, so that nothing downloads twice', async () => {
    await t.site.build(
      { 'photo.jpg': sharp(join(ICONS, '../svg-country-flags/png1000px/mx.png')).resize(400).jpeg().toBuffer() },
      { avif: true },
    );
    const url = await t.site.page('<mri-img src="img/photo.jpg" alt=""></mri-img>');
    await visitBeforeWorker(t, url);
    await takenOver(t.tab, 1);
    const first = await variants(t.tab);
    assert.equal(t.site.imageRequests.length, HAND_OVER_COPIES);
    const inWorker = await t.tab.evaluate(async () => {
      await (await import('/mri-img.js')).clearCache();
      return JSON.parse(decodeURIComponent((await fetch('img/photo.jpg?mri=1x')).headers.get('x-mri'))).variant;
    });
    assert.deepEqual([inWorker], first);
    assert.match(first[0].url, ENGINE === 'webkit' ? /\.(avif|webp)$/ : /\.avif$/);
  });

  const photo = () => ({ 'photo.jpg': noise(160, 100).blur(2).jpeg({ quality: 95 }).toBuffer() });

  it('need no script but the element’s before the first picture', async () => {
    await t.site.build(photo(), { avif: true });
    t.site.fault = (path) => (/\/mri-img\/|mri-sw/.test(path) ? 'hang' : undefined);
    await visit(t.tab, await t.site.page('<mri-img src="img/photo.jpg" alt=""></mri-img>'));
    assert.match((await variants(t.tab))[0].url, ENGINE === 'webkit' ? /\.(avif|webp)$/ : /\.avif$/);
  });

  it('give a browser that cannot decode AVIF an older one', async () => {
    await t.site.build(photo(), { avif: true });
    const lacksAvif = '<script>createImageBitmap = () => Promise.reject(new DOMException())</script>';
    const head = lacksAvif + TAGS({ worker: '' });
    await visit(t.tab, await t.site.page('<mri-img src="img/photo.jpg" width="100" alt=""></mri-img>', { head }));
    assert.deepEqual(
      t.site.imageRequests.map(({ path }) => path.split('.').at(-1)),
      ['webp'],
    );
  });
});

describe('image CDNs', () => {
  const t = useBrowser();

  for (const [name, fields, shape] of [
    ['a template', (cdn) => ({ template: `${cdn}/resize/{width}/{path}` }), /^\/resize\/(\d+)\/a%20b\.jpg$/],
    ['imgix', (cdn) => ({ provider: 'imgix', source: `${cdn}/{path}` }), /^\/a%20b\.jpg\?w=(\d+)&fit=min&auto=format$/],
    [
      'Cloudinary',
      (cdn) => ({ provider: 'cloudinary', source: `${cdn}/image/upload/{path}` }),
      /^\/image\/upload\/w_(\d+),f_auto,c_lfill\/a%20b\.jpg$/,
    ],
    [
      'Cloudflare',
      (cdn) => ({ provider: 'cloudflare', source: `${cdn}/{path}` }),
      /^\/cdn-cgi\/image\/[^/]*width=(\d+)[^/]*\/a%20b\.jpg$/,
    ],
  ]) {
    it(`work with ${name}, at widths from a ladder, in the page and the worker`, async () => {
      const cdn = await t.newSite({ scripts: false });
      const master = await noise(1000, 500).jpeg().toBuffer();
      cdn.headers = { 'access-control-allow-origin': '*', 'cache-control': 'max-age=600, immutable' };
      cdn.fault = async (_path, { url }) =>
        shape.test(url)
          ? {
              status: 200,
              body: await sharp(master)
                .resize(Number(shape.exec(url)[1]))
                .toBuffer(),
              headers: { 'content-type': 'image/jpeg' },
            }
          : undefined;
      await t.site.write({
        'img/mri-manifest.json': JSON.stringify({
          version: 1,
          ...fields(cdn.origin),
          images: { 'a b.jpg': { width: 1000, height: 500 } },
        }),
      });
      await visit(
        t.tab,
        await t.site.page(
          [300, 310].map((width) => `<mri-img src="img/a b.jpg" alt="" width="${width}"></mri-img>`).join(''),
        ),
      );
      assert.deepEqual(
        await widths(t.tab),
        [320, 320],
        JSON.stringify(cdn.log.map(({ path, search }) => path + search)),
      );
      await takenOver(t.tab, 1);
      assert.equal(
        await t.tab.evaluate(
          async () => (await createImageBitmap(await (await fetch('img/a b.jpg?mri=600x300')).blob())).width,
        ),
        640,
      );
      assert.equal(new Set(cdn.log.map(({ path, search }) => path + search)).size, 2);
    });
  }
});

describe('the screen', () => {
  const t = useBrowser();

  async function showOne(body = icons(1, 16)) {
    await t.site.build(iconFiles(1));
    await visit(t.tab, await t.site.page(body));
    await takenOver(t.tab, 1);
  }

  it(
    'is followed to another device scale',
    { skip: ENGINE === 'webkit' && 'its scale is fixed at launch' },
    async () => {
      await showOne();
      await t.tab.puppeteer.setViewport({ width: 500, height: 350, deviceScaleFactor: 2 });
      await eventually(async () => assert.deepEqual(await widths(t.tab), [32]));
    },
  );

  it('is followed under pinch zoom, for what is in view', chromiumOnly('pinch zoom'), async () => {
    await showOne(icons(1, 16) + '<p style="margin:500px">' + icons(1, 16));
    await (await t.tab.puppeteer.createCDPSession()).send('Emulation.setPageScaleFactor', { pageScaleFactor: 4 });
    await eventually(async () => assert.deepEqual(await widths(t.tab), [64, 16]));
  });

  it('counts for less under Save-Data', chromiumOnly('Save-Data'), async () => {
    await t.tab.puppeteer.setViewport({ width: 500, height: 350, deviceScaleFactor: 3 });
    await (await t.tab.puppeteer.createCDPSession()).send('Emulation.setDataSaverOverride', { dataSaverEnabled: true });
    await showOne();
    assert.deepEqual(await widths(t.tab), [16]);
  });

  it('shows the base size under object-fit: none, where object-position puts it', async () => {
    const marks = [
      [25, 25],
      [35, 35],
      [15, 25],
      [40, 25],
    ].map(([left, top]) => `<i style="position:absolute;left:${left}px;top:${top}px"></i>`);
    await showOne(
      icons(1, 100, 'hint="largest" style="display:block;object-fit:none;object-position:20px 20px"') + marks.join(''),
    );
    const [inside, outside] = [colorOf(0, 64), [255, 255, 255]];
    assert.deepEqual(await colorsOnScreen(t.tab, 'i'), [inside, inside, outside, outside]);
  });

  it(
    'has one image in its accessibility tree, and none for an empty alt',
    chromiumOnly('the accessibility tree'),
    async () => {
      await showOne(
        icons(1, 16) + '<mri-img src="img/i0.png" alt=""></mri-img><mri-img src="gone.png" alt="Gone"></mri-img>',
      );
      const { nodes } = await (await t.tab.puppeteer.createCDPSession()).send('Accessibility.getFullAXTree');
      assert.deepEqual(
        nodes
          .filter(({ ignored, role }) => !ignored && /image|canvas/i.test(role.value))
          .map(({ name }) => name.value)
          .sort(),
        ['Gone', 'Icon 0'],
      );
    },
  );

  it('lets removed elements be collected', chromiumOnly('garbage collection'), async () => {
    await showOne(
      `<div style="overflow:auto;height:40px">${icons(1, 16).repeat(20)}<p style="margin:900px">${icons(1, 16).repeat(5)}</div>`.replaceAll(
        'alt=',
        'loading="eager" alt=',
      ),
    );
    await t.tab.evaluate(() => {
      window.references = [...document.querySelectorAll('mri-img, div')].map((each) => new WeakRef(each));
      document.body.replaceChildren();
    });
    const session = await t.tab.puppeteer.createCDPSession();
    await eventually(async () => {
      await session.send('HeapProfiler.collectGarbage');
      assert.equal(await t.tab.evaluate(() => window.references.filter((each) => each.deref()).length), 0);
    });
  });
});
