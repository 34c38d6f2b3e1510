import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { inflateSync } from 'node:zlib';
import { openManifest, rewriteSite } from 'mri-img/server';
import sharp from 'sharp';
import { chromiumOnly, colorsOnScreen, screenshot, settled, takenOver, useBrowser, visit } from '../support/e2e.js';
import { LUCIDE, pixelsOf } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { comesToShow, emulate, FORCED_COLORS, forceColors, withForcedColors } from '../support/themes.js';
import { until } from '../support/until.js';

const NO_WORKER = { head: TAGS({ worker: '' }) };
const [RED, BLUE, WHITE, GREEN] = [
  [200, 0, 0],
  [0, 0, 200],
  [255, 255, 255],
  [0, 128, 0],
];
const IN_RED = '<style>body { color: rgb(200, 0, 0) }</style>';

/** A green square with a clear margin. */
const dot = (side, note = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}" viewBox="0 0 4 4"><!--${note}--><rect x="1" y="1" width="2" height="2" fill="green"/></svg>`;
const dotPng = (side) =>
  sharp(Buffer.from(dot(side)))
    .png()
    .toBuffer();
const NAMES = ['a.png', 'v0.svg', 'v1.svg', 'v2.svg', 'v3.svg'];
const files = () => ({
  'a.png': dotPng(16),
  'a@2x.png': dotPng(32),
  ...Object.fromEntries(NAMES.slice(1).map((name) => [name, dot(16, name)])),
});
const element = (name, attributes = 'monochrome') =>
  `<mri-img src="img/${name}" alt="" width="32" ${attributes}></mri-img>`;

/** Each is painted in the middle, and clear at the corner. */
async function assertPainted(tab, color, selector = 'mri-img') {
  const corners = await tab.evaluate(
    (all) => [...document.querySelectorAll(all)].map((each) => each.getBoundingClientRect().toJSON()),
    selector,
  );
  await comesToShow(
    tab,
    corners.map(() => color),
    selector,
  );
  const at = await pixelsOf(await screenshot(tab));
  assert.deepEqual(
    corners.map(({ x, y }) => at(x + 1, y + 1)),
    corners.map(() => WHITE),
  );
}

/** The largest difference in any channel between two regions of the screen, and their mean difference. */
async function differenceOnScreen(tab, width, height, offset) {
  const at = await pixelsOf(await screenshot(tab));
  const all = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      all.push(Math.max(...at(x, y).map((value, i) => Math.abs(value - at(x, y + offset)[i]))));
  }
  return all.filter((each) => each > 64).length / all.length;
}

describe('monochrome', () => {
  const t = useBrowser();

  for (const [title, names] of [
    ['singly', NAMES.slice(0, 2)],
    ['in a batch', NAMES],
  ]) {
    it(`paints bitmaps and SVGs in the text colour, and follows it with no request, offline too: ${title}`, async () => {
      await t.site.build(files());
      const url = await t.site.page(IN_RED + names.map((name) => element(name)).join(''));
      await visit(t.tab, url);
      await assertPainted(t.tab, RED);
      await takenOver(t.tab, names.length);
      t.site.offline = true;
      await visit(t.tab, url);
      await assertPainted(t.tab, RED);
      const drawnInline = await t.tab.evaluate(async () => {
        const observer = new MutationObserver(() => (window.hasChanged = true));
        const roots = [...document.querySelectorAll('mri-img')].map(({ shadowRoot }) => shadowRoot);
        for (const root of roots) observer.observe(root, { childList: true, attributes: true, subtree: true });
        document.body.style.cssText += 'transition:color 50ms;color:rgb(0,0,200)';
        return roots.filter((root) => root.querySelector('svg')).length;
      });
      await assertPainted(t.tab, BLUE);
      assert.deepEqual([drawnInline, await t.tab.evaluate(() => !!window.hasChanged)], [names.length - 1, false]);
    });
  }

  it('takes one request for a file that may not be cached', async () => {
    await t.site.write({ 'img/a.svg': dot(16), 'img/a.png': dotPng(16) });
    t.site.headers = { 'cache-control': 'no-store' };
    await visit(
      t.tab,
      await t.site.page(IN_RED + element('a.svg') + element('a.png'), { head: TAGS({ manifest: '', worker: '' }) }),
    );
    await assertPainted(t.tab, RED);
    assert.equal(t.site.imageRequests.length, 2);
  });

  it('comes from the manifest or the attribute, can be switched, and takes srcset, effects and images in code', async () => {
    await t.site.build(files(), { monochrome: ['v0.svg'] });
    const others =
      element('a.png', 'monochrome srcset="img/a.png 1x"') + element('a.png', 'monochrome effect="tinted(blue)"');
    await visit(
      t.tab,
      await t.site.page(IN_RED + element('v0.svg', '') + element('v1.svg', 'id="b"') + others, NO_WORKER),
    );
    await comesToShow(t.tab, [RED, GREEN, RED, RED]);
    await t.tab.evaluate(() => void (window.b.monochrome = true));
    await comesToShow(t.tab, [RED, RED, RED, RED]);
    await t.tab.evaluate(
      async () => void (window.b.image = await (await import('./mri-img/image.js')).loadImage('img/a.png')),
    );
    await until(() => t.tab.evaluate(() => !!window.b.shadowRoot.querySelector('canvas[part]')));
    await assertPainted(t.tab, RED);
    await t.tab.evaluate(() => void (window.b.monochrome = false));
    await comesToShow(t.tab, [RED, GREEN, RED, RED]);
  });

  it('draws Lucide’s icons as the same SVG does inline, at 1em', async () => {
    const names = ['save', 'trash-2', 'bold', 'house', 'settings', 'circle-alert'];
    const texts = names.map((name) => readFileSync(join(LUCIDE, name + '.svg'), 'utf8'));
    await t.site.build(Object.fromEntries(names.map((name, i) => [name + '.svg', texts[i]])), { monochrome: ['*'] });
    const style = '<style>div { display: flex; font-size: 48px } svg, mri-img { width: 1em; height: 1em }</style>';
    const ours = names.map((name) => `<mri-img src="img/${name}.svg" alt=""></mri-img>`).join('');
    await visit(t.tab, await t.site.page(`${IN_RED}${style}<div>${ours}</div><div>${texts.join('')}</div>`, NO_WORKER));
    assert.equal(await differenceOnScreen(t.tab, 48 * names.length, 48, 48), 0);
    assert.ok((await differenceOnScreen(t.tab, 48 * names.length, 48, 96)) > 0.2, 'both are drawn');
  });

  it('lies in its box as the picture itself does', async () => {
    await t.site.build(files());
    const fits = [
      'fill',
      'contain',
      'cover',
      'none',
      'scale-down',
      'contain;object-position:right',
      'none;object-position:4px 8px',
    ];
    const row = (attribute) =>
      `<div style="display:flex;color:green">${fits.map((fit) => element('a.png', `${attribute} style="width:64px;height:32px;object-fit:${fit}"`)).join('')}</div>`;
    await visit(t.tab, await t.site.page(row('monochrome') + row(''), NO_WORKER));
    assert.ok((await differenceOnScreen(t.tab, 64 * fits.length, 32, 32)) < 0.002);
  });

  it('paints without data: URLs, where a policy forbids them', async () => {
    await t.site.build(files());
    t.site.headers = { 'content-security-policy': "default-src 'self'; style-src 'unsafe-inline'" };
    const url = await t.site.page(IN_RED + NAMES.map((name) => element(name)).join(''));
    await visit(t.tab, url);
    await assertPainted(t.tab, RED);
    await takenOver(t.tab, NAMES.length);
    await visit(t.tab, url);
    await assertPainted(t.tab, RED);
  });

  it('keeps the colours of another origin’s image that has no CORS, and says what it needs', async () => {
    const other = await t.newSite({ scripts: false });
    await other.write({ 'a.svg': dot(16) });
    const listen = '<script>console.warn = (text) => (window.warned = text)</script>';
    await visit(
      t.tab,
      await t.site.page(`${listen}<mri-img src="${other.origin}/a.svg" alt="" monochrome></mri-img>`, {
        head: TAGS({ manifest: '', worker: '' }),
      }),
    );
    assert.deepEqual(await colorsOnScreen(t.tab), [GREEN]);
    assert.ok((await t.tab.evaluate(() => window.warned)).includes(`${other.origin} send Access-Control-Allow-Origin`));
  });

  it('is painted in server markup and after mri-img html, before the script and after it', async () => {
    await t.site.build(files(), { monochrome: ['v0.svg'] });
    const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
    const markup =
      images.render({ src: '/img/a.png', alt: '', width: 32, monochrome: true }) +
      images.render({ src: '/img/v0.svg', alt: '', width: 32 });
    const body = IN_RED + markup + element('v1.svg', 'monochrome style="width:2em;height:2em"');
    const url = await t.site.page(body, NO_WORKER);
    await rewriteSite(t.site.root);
    t.site.fault = (path) => (path.endsWith('.js') ? { status: 404, body: '' } : undefined);
    await t.tab.goto(url);
    await assertPainted(t.tab, RED, 'img');
    t.site.fault = () => undefined;
    await visit(t.tab, url + '?again');
    await assertPainted(t.tab, RED);
    const paths = [...new Set(t.site.imageRequests.map(({ path }) => path))];
    // The third is in the page.
    assert.equal(paths.length, 2, paths.join());
  });

  it(
    'follows a hover, and is printed even where light text stands on a dark page',
    chromiumOnly('printing'),
    async () => {
      await t.site.build(files());
      const style = '<style>body { color: #fff; background: #000 } mri-img:hover { color: rgb(0, 0, 200) }</style>';
      await visit(t.tab, await t.site.page(`${style}<p>${element('a.png')}</p>`, NO_WORKER));
      await t.tab.puppeteer.hover('mri-img');
      await comesToShow(t.tab, [BLUE]);
      await t.tab.puppeteer.mouse.move(500, 500);
      await comesToShow(t.tab, [WHITE]);

      const pdf = Buffer.from(await t.tab.puppeteer.pdf({ printBackground: false })).toString('latin1');
      const streams = [...pdf.matchAll(/FlateDecode[^]*?stream\n([^]*?)\nendstream/g)];
      const drawing = streams.map(([, bytes]) => inflateSync(Buffer.from(bytes, 'latin1')).toString('latin1')).join('');
      assert.match(drawing, /\.6\d+ \.6\d+ \.6\d+ rg/, 'grey ink');
      await emulate(t.tab, {}, 'print');
      await settled(t.tab);
      assert.ok((await colorsOnScreen(t.tab))[0].every((value) => value > 140 && value < 170));
    },
  );
});

describe('monochrome under forced colours', withForcedColors, () => {
  const t = useBrowser(FORCED_COLORS);

  it('takes the colour that text is given, in server markup too', async () => {
    await t.site.build(files());
    const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
    const markup = images.render({ src: '/img/a.png', alt: '', width: 32, monochrome: true });
    await forceColors(t.tab);
    await visit(t.tab, await t.site.page(IN_RED + element('v0.svg'), NO_WORKER));
    await comesToShow(t.tab, [WHITE]);
    await t.tab.goto(await t.site.page(IN_RED + markup, { head: '', name: 'server.html' }));
    await comesToShow(t.tab, [WHITE], 'img');
  });
});
