import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { rewriteSite } from 'mri-img/server';
import { adopt } from '../support/adopted.js';
import { violations } from '../support/axe.js';
import { chromiumOnly, colorsOnScreen, screenshot, settled, takenOver, useBrowser, visit } from '../support/e2e.js';
import { pixelsOf, snapshot } from '../support/files.js';
import { strokedIcon, strokedSet } from '../support/shapes.js';
import { TAGS } from '../support/site.js';
import { eventually } from '../support/until.js';
import { engineVariations, it, thoroughly } from '../support/variations.js';

const t = useBrowser();
const [RED, WHITE] = [
  [255, 0, 0],
  [255, 255, 255],
];
const MONOCHROME = { monochrome: ['*'] };
const HEAD = TAGS() + '<style>body{color:red;fill:blue;stroke:lime}mri-img{vertical-align:top}</style>';

const icon = (i, attributes = '') => `<mri-img src="img/s${i}a.svg" alt="Icon ${i}" ${attributes}></mri-img>`;
const wall = (count) => Array.from({ length: count }, (_, i) => icon(i * 3)).join('');
const kinds = () =>
  t.tab.evaluate(() =>
    [...document.querySelectorAll('mri-img')].map(({ shadowRoot }) => shadowRoot.querySelector('[part=img]').localName),
  );
/** Each icon's dot says which it is. */
const dots = () =>
  t.tab.evaluate(() =>
    [...document.querySelectorAll('mri-img')].map(({ shadowRoot }) =>
      shadowRoot.querySelector('circle')?.getAttribute('r'),
    ),
  );
const dotsOfWall = (count) => Array.from({ length: count }, (_, i) => `0.${i * 3 + 1}`);

/** A style sheet keeps a file from being drawn as shapes, and changes nothing in it. */
const asImage = (text) => text.replace('</svg>', '<style/></svg>');

describe('a one-colour SVG icon', () => {
  it('is drawn as shapes, and looks as it does as an image, however it is fitted or coloured', async () => {
    await t.site.build({ 's0a.svg': strokedIcon(0), 's1a.svg': asImage(strokedIcon(0)) }, MONOCHROME);
    const styles = [
      '',
      'color:#00f',
      'object-fit:cover;object-position:25% 100%',
      'object-fit:none;object-position:right 6px top 4px',
      'object-fit:contain;direction:rtl;object-position:0 0',
    ];
    const column = (i) =>
      styles.map((style) => icon(i, `style="display:block;width:96px;height:48px;${style}"`)).join('');
    await visit(
      t.tab,
      await t.site.page(`<div style="display:flex"><div>${column(0)}</div><div>${column(1)}</div></div>`, {
        head: HEAD,
      }),
    );
    assert.deepEqual(await kinds(), [...styles.map(() => 'data'), ...styles.map(() => 'img')]);
    const at = await pixelsOf(await screenshot(t.tab));
    assert.deepEqual(at(48, 24), RED);
    styles.forEach((style, row) => {
      let different = 0;
      for (let i = 0; i < 96 * 48; i++) {
        const [x, y] = [i % 96, row * 48 + Math.floor(i / 96)];
        if (at(x, y).some((value, channel) => Math.abs(value - at(x + 96, y)[channel]) > 40)) different++;
      }
      assert.ok(different < 12, `${different} pixels differ with "${style}"`);
    });
  });

  it('breaks no rule of accessibility', async () => {
    await t.site.build(strokedSet(2), MONOCHROME);
    await visit(t.tab, await t.site.page(`<main><h1>${icon(0)}</h1>${icon(1, 'title="Tip"')}</main>`, { head: HEAD }));
    assert.deepEqual(await violations(t.tab), []);
  });

  it('takes --mri-stroke-width, and keeps its size, events and name, under Trusted Types', async () => {
    await t.site.build(strokedSet(2), MONOCHROME);
    t.site.headers = { 'content-security-policy': "require-trusted-types-for 'script'" };
    const log = `<script>log = []; for (const type of ['mri-size', 'load']) addEventListener(type, ({ target }) => target.alt === 'Icon 0' && log.push(type), true)</script>`;
    await visit(
      t.tab,
      await t.site.page(
        log.replaceAll('addEvent', 'document.addEvent') +
          icon(0, 'width="96"') +
          icon(1, 'width="96" style="--mri-stroke-width:12"'),
        { head: HEAD },
      ),
    );
    const at = await pixelsOf(await screenshot(t.tab));
    assert.deepEqual([at(4, 30), at(100, 30)], [WHITE, RED]);
    const facts = await t.tab.evaluate(() => {
      const { naturalWidth, shadowRoot } = document.querySelector('mri-img');
      const part = shadowRoot.querySelector('[part=img]');
      return [
        window.log,
        naturalWidth,
        part.localName,
        part.getAttribute('role'),
        part.getAttribute('aria-label'),
        part.draggable,
      ];
    });
    assert.deepEqual(facts, [['mri-size', 'load'], 24, 'data', 'img', 'Icon 0', false]);
  });

  for (const ranges of engineVariations(['one', 'many', 'none'])) {
    it(`comes from a large set's pack on a host that serves ${ranges} ranges, and shows offline`, async () => {
      await t.site.build(strokedSet(300), MONOCHROME);
      t.site.ranges = ranges;
      // Up to 96 may go singly: 48 while the pack reader loads, and 48 while the host is asked about ranges.
      const url = await t.site.page(wall(100), { head: HEAD });
      await visit(t.tab, url);
      assert.deepEqual(await dots(), dotsOfWall(100));
      assert.equal(
        t.site.imageRequests.some(({ path }) => path.endsWith('.pack')),
        ranges !== 'none',
      );
      await takenOver(t.tab, 100);
      t.site.offline = true;
      await visit(t.tab, url);
      assert.deepEqual(await dots(), dotsOfWall(100));
    });
  }
});

describe('a page that carries its icons', () => {
  const PAGE_RULES = '<style>svg{fill:blue;stroke:none;width:9px}</style>';

  for (const [name, rewrite] of Object.entries({ html: rewriteSite, site: adopt })) {
    it(`needs no manifest and no file after ${name}, and still loads an icon that is added later`, async () => {
      await t.site.build(strokedSet(9), MONOCHROME);
      const url = await t.site.page(wall(3), { head: HEAD.replace(/<link rel="mri-worker[^>]*>/, '') + PAGE_RULES });
      await rewrite(t.site.root);
      const once = snapshot(t.site.root);
      await rewrite(t.site.root);
      assert.deepEqual(snapshot(t.site.root), once);
      await t.tab.goto(url);
      await settled(t.tab);
      assert.deepEqual([await dots(), await colorsOnScreen(t.tab)], [dotsOfWall(3), [RED, RED, RED]]);
      assert.deepEqual(
        t.site.log.filter(({ path }) => path.startsWith('/img/')),
        [],
      );
      await t.tab.evaluate(() => {
        document.querySelector('mri-img').src = 'img/s7a.svg';
        document.body.append(Object.assign(document.createElement('mri-img'), { src: 'img/s8a.svg' }));
      });
      await eventually(async () => assert.deepEqual(await dots(), ['0.8', '0.4', '0.7', '0.9']));
    });
  }

  it(
    'shows them in the text colour with scripts off, in the same boxes',
    chromiumOnly('turning scripts off'),
    async () => {
      await t.site.build(
        {
          ...strokedSet(1),
          'a-16.svg': strokedIcon(1).replace(/(width|height)="24"/g, '$1="16"'),
          'a-24.svg': strokedIcon(2),
        },
        MONOCHROME,
      );
      const url = await t.site.page(icon(0) + icon(0, 'width="48"') + '<mri-img src="img/a.svg" alt=""></mri-img>', {
        head: HEAD + PAGE_RULES,
      });
      await rewriteSite(t.site.root);
      await visit(t.tab, url);
      const withScripts = await screenshot(t.tab);
      await t.tab.puppeteer.setJavaScriptEnabled(false);
      await t.tab.goto(url);
      const [at, before] = await Promise.all([await t.tab.screenshot(), withScripts].map(pixelsOf));
      const points = [
        [12, 12],
        [4, 4],
        [48, 24],
        [30, 6],
        [80, 8],
        [74, 2],
      ];
      assert.deepEqual(
        points.map((point) => at(...point)),
        [RED, WHITE, RED, WHITE, RED, WHITE],
      );
      assert.deepEqual(
        points.map((point) => before(...point)),
        [RED, WHITE, RED, WHITE, RED, WHITE],
      );
    },
  );
});

describe('a page with more than a thousand SVG icons in their own colours', () => {
  thoroughly('draws them as shapes for loadAll(), and they look as the image does', async () => {
    const twoColours = (i) =>
      strokedIcon(i).replace('<path', '<rect width="8" height="8" fill="#f00" stroke="none"/><path');
    const files = Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`s${i}a.svg`, twoColours(i)]));
    await t.site.build(files);
    const icons = Array.from({ length: 1001 }, (_, i) => icon(i, 'style="display:block"')).join('');
    const beside = '<img src="img/s0a.svg" alt="" style="position:absolute;left:24px;top:0">';
    await t.tab.goto(await t.site.page(icons + beside, { head: HEAD }));
    await t.tab.evaluate(async () => (await import(document.querySelector('[src$="mri-img.js"]').src)).loadAll());
    // Those in view may have been asked for singly.
    assert.ok((await kinds()).filter((kind) => kind === 'data').length > 850);
    await t.tab.evaluate(() => {
      const last = [...document.querySelectorAll('mri-img')].at(-1);
      last.style.cssText = 'position:absolute;left:48px;top:0';
    });
    assert.equal((await kinds()).at(-1), 'data');
    const at = await pixelsOf(await screenshot(t.tab));
    for (const [x, y] of [
      [4, 4],
      [12, 12],
      [4, 20],
    ])
      assert.deepEqual(at(x + 48, y), at(x + 24, y));
    assert.deepEqual([at(52, 4), at(60, 12)], [RED, [0, 0, 0]]);
  });
});
