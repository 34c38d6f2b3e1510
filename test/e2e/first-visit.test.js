import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { rewriteSite } from 'mri-img/server';
import { api, colorsOnScreen, packKeys, settled, takenOver, useBrowser, visit } from '../support/e2e.js';
import { png, svg } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

const colorOf = (index) => [index, 100, 50];
const colors = (count) => Array.from({ length: count }, (_, i) => colorOf(i));
const iconSet = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`i${i}a.png`, png(16, 16, `rgb(${colorOf(i)})`)]));
const icons = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => `<mri-img src="img/i${from + i}a.png" alt=""></mri-img>`).join('');

const NO_WORKER = { head: TAGS({ worker: '' }) };
const requests = (ending) => t.site.log.filter(({ path }) => path.endsWith(ending)).length;
const shownCount = () => t.tab.evaluate(() => document.querySelectorAll('mri-img:state(loaded)').length);

/** Holds the matching requests until the returned function is called. */
function hold(pattern) {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  t.site.fault = (path) => pattern.test(path) && held;
  return release;
}

const keptPacks = async () => (await packKeys(t.tab, 'packs')).length;

describe('what a host can do with ranges', () => {
  it('is not asked for a few dozen icons', async () => {
    await t.site.build(iconSet(25));
    await visit(t.tab, await t.site.page(icons(25), NO_WORKER));
    assert.deepEqual([await colorsOnScreen(t.tab), requests('.png'), requests('.bin')], [colors(25), 25, 0]);
  });

  it('is not asked, and its code not loaded, for a wall of pictures that are too wide to be icons', async () => {
    await t.site.build({ 'photo.png': png(400, 300, 'teal'), ...iconSet(1) });
    const photos = Array.from(
      { length: 60 },
      (_, i) => `<mri-img src="img/photo.png?${i}" alt="" width="400"></mri-img>`,
    );
    await visit(t.tab, await t.site.page(photos.join(''), NO_WORKER), 1);
    assert.deepEqual(
      t.site.log.filter(({ path }) => /from-packs|\.bin$/.test(path)),
      [],
    );
  });

  it('is learned beside a wall’s first icons, and remembered for the next page', async () => {
    await t.site.build(iconSet(120));
    const release = hold(/ranges\.bin$/);
    await t.tab.goto(await t.site.page(icons(60), NO_WORKER));
    await eventually(async () => assert.equal(await shownCount(), 16));
    release();
    await settled(t.tab);
    assert.deepEqual([await colorsOnScreen(t.tab), requests('.png'), requests('.pack')], [colors(60), 16, 1]);
    t.site.log = [];
    await visit(t.tab, await t.site.page(icons(60, 60), { ...NO_WORKER, name: 'next.html' }));
    assert.deepEqual([requests('.png'), requests('.bin'), requests('.pack')], [0, 0, 1]);
  });

  it('is asked again once the host has stopped serving them', async () => {
    await t.site.build(iconSet(180));
    const wall = async (from) =>
      visit(t.tab, await t.site.page(icons(60, from), { ...NO_WORKER, name: from + '.html' }));
    await wall(0);
    t.site.ranges = 'none';
    await wall(60);
    t.site.log = [];
    await wall(120);
    assert.deepEqual([await shownCount(), requests('.pack')], [60, 0]);
  });

  it('does not hold up the worker’s first icons either', async () => {
    await t.site.build(iconSet(12));
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    t.site.fault = (path) => path.endsWith('.bin') && 'hang';
    await t.tab.goto(await t.site.page(icons(12), { name: 'next.html' }));
    await eventually(async () => assert.equal(await shownCount(), 12), 10_000);
  });
});

describe('a repeat visit to a wall', () => {
  it('with no worker makes no image request, until clearCache()', async () => {
    await t.site.build(iconSet(100));
    const url = await t.site.page(icons(100), NO_WORKER);
    await visit(t.tab, url);
    await until(keptPacks);
    t.site.log = [];
    await visit(t.tab, url);
    assert.deepEqual([await colorsOnScreen(t.tab), t.site.imageRequests.length, requests('.bin')], [colors(100), 0, 0]);
    await assert.rejects(api(t.tab, 'clearCache'), /worker-unavailable/);
    assert.equal(await keptPacks(), 0);
  });

  it('with no worker keeps nothing that is private', async () => {
    await t.site.build({
      ...iconSet(60),
      ...Object.fromEntries(colors(60).map((color, i) => [`v${i}a.svg`, svg(16, `rgb(${color})`)])),
    });
    t.site.headers = { 'cache-control': 'private, no-cache' };
    const url = await t.site.page(icons(60), NO_WORKER);
    await visit(t.tab, url);
    // Public files that are read later show when the private ones would have been kept.
    t.site.headers = {};
    await t.tab.evaluate((html) => void (document.body.innerHTML = html), icons(60).replace(/i(\d+a).png/g, 'v$1.svg'));
    await settled(t.tab);
    const publicPack = t.site.origin + t.site.log.findLast(({ path }) => path.endsWith('.pack')).path;
    await eventually(async () => assert.deepEqual(await packKeys(t.tab, 'packs'), [publicPack]));
  });

  it('under the worker has its files read while the page lays out, and keeps no second copy', async () => {
    await t.site.build(iconSet(100));
    const spy = `<script>asked = []; const { postMessage } = ServiceWorker.prototype;
      ServiceWorker.prototype.postMessage = function (message, ports) { asked.push(message.mri); postMessage.call(this, message, ports) }</script>`;
    const url = await t.site.page(icons(100), { head: spy + TAGS() });
    await visit(t.tab, url);
    await takenOver(t.tab, 100);
    await eventually(async () => assert.equal(await keptPacks(), 0));
    t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), colors(100));
    assert.deepEqual(
      (await t.tab.evaluate(() => window.asked)).filter((name) => ['stored', 'inline'].includes(name)),
      ['stored'],
    );
  });
});

describe('a page after "mri-img html"', () => {
  const photo = (i, attributes = '') =>
    `<p style="margin:0"><mri-img src="img/p${i}a.png" alt="" ${attributes}></mri-img></p>`;
  const boxes = () =>
    t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img')].map((each) => each.getBoundingClientRect().toJSON()),
    );

  async function article(body = photo(0) + photo(1) + photo(2, 'width="100" loading="lazy"')) {
    const photos = colors(3).map((color, i) => [`p${i}a.png`, png(2400, 600, `rgb(${color})`)]);
    await t.site.build({ ...Object.fromEntries(photos), ...iconSet(100) });
    const url = await t.site.page(body, { head: '<style>mri-img{max-width:100%}</style>' + TAGS() });
    await rewriteSite(t.site.root);
    return url;
  }

  it('keeps script and manifest off the line until its hero is in, and then shifts nothing', async () => {
    const url = await article();
    const release = hold(/\.json$/);
    await t.tab.goto(url);
    await t.tab.evaluate(() => customElements.whenDefined('mri-img').then(Boolean));
    const waiting = await boxes();
    assert.deepEqual(
      waiting.map(({ width, height }) => width / height),
      [4, 4, 4],
    );
    assert.deepEqual(await colorsOnScreen(t.tab), [colorOf(0), [255, 255, 255], [255, 255, 255]]);
    release();
    await settled(t.tab);
    assert.deepEqual([await boxes(), await colorsOnScreen(t.tab)], [waiting, colors(3)]);
    const [hero, script, manifest] = await t.tab.evaluate(() =>
      [document.images[0].currentSrc, 'mri-img.js', '.json'].map((name) =>
        performance
          .getEntriesByType('resource')
          .find((each) => each.name.endsWith(name))
          .toJSON(),
      ),
    );
    assert.ok(hero.responseEnd <= Math.min(script.startTime, manifest.startTime));
    assert.ok(manifest.startTime <= script.responseEnd);

    await takenOver(t.tab, 3);
    t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), colors(3));
  });

  it('still batches a wall', async () => {
    await t.tab.goto(await article(icons(100)));
    await settled(t.tab);
    assert.deepEqual([await colorsOnScreen(t.tab), requests('.pack')], [colors(100), 1]);
  });

  it('shows every picture, in its box, with scripts off', async () => {
    const url = await article();
    await t.tab.goto(
      await t.site.page(
        `<iframe sandbox src="${url}" width="800" height="600" style="border:0"></iframe>` +
          [
            [400, 100],
            [400, 300],
            [50, 420],
            [150, 420],
          ]
            .map(([x, y]) => `<i style="position:absolute;left:${x}px;top:${y}px"></i>`)
            .join(''),
        { head: '', name: 'around.html' },
      ),
    );
    await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab, 'i'), [...colors(3), [255, 255, 255]]));
  });
});
