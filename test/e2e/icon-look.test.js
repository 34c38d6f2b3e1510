import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { openManifest, rewriteSite } from 'mri-img/server';
import { chromiumOnly, colorsOnScreen, deferredCode, screenshot, useBrowser, visit } from '../support/e2e.js';
import { pixelsOf, png } from '../support/files.js';
import { iconTags, named, square, svgIcon } from '../support/shapes.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

const HEART = svgIcon('<path d="M4 4h16v16H4z"/>', 'fill="none" stroke="currentColor" stroke-width="2"');
const DISC = '<circle cx="12" cy="12" r="11" fill="currentColor"/>';
/** Each has a file, CSS for the element, and where that differs the CSS that does the same to an inline `<svg>`. */
const CASES = [
  [HEART, 'fill:gold'],
  [HEART, 'stroke-dasharray:4 4;stroke-linecap:round;stroke-width:3'],
  [HEART, '--mri-stroke-width:6', 'stroke-width:6'],
  [
    svgIcon(`${DISC}<path d="M4 10h16v4H4z" fill="#fff"/><circle cx="19" cy="5" r="4" fill="var(--accent)"/>`),
    '--accent:lime',
  ],
  [
    svgIcon(
      `<g clip-path="url(#c)">${DISC}</g><defs><clipPath id="c"><path d="M0 0h12v24H0z" fill="white"/></clipPath></defs>`,
    ),
    '',
  ],
  [
    svgIcon(
      '<mask id="m"><path d="M0 0h24v24H0z" fill="#fff"/><path d="M8 8h8v8H8z"/></mask><circle cx="12" cy="12" r="11" fill="currentColor" mask="url(#m)"/>',
    ),
    '',
  ],
  [
    svgIcon(
      '<linearGradient id="g"><stop stop-color="currentColor"/><stop offset="1" stop-color="#00f"/></linearGradient><path d="M0 0h24v24H0z" style="fill:url(#g)"/><path d="M0 0h2v2z" fill="currentColor"/>',
    ),
    '',
  ],
  [svgIcon('<path d="M-4 8h32v8H-4z" fill="currentColor"/>'), 'overflow:visible'],
  [svgIcon('<path d="M-4 8h32v8H-4z" fill="currentColor"/>'), ''],
  [svgIcon('<rect width="2" height="24" fill="currentColor"><set attributeName="width" to="20"/></rect>'), ''],
];
const FILES = Object.fromEntries(CASES.map(([text], i) => [`i${i}a.svg`, text]));

const box = (i, column) => `position:absolute;left:${16 + i * 70}px;top:${column * 56}px;width:48px;height:48px;`;
const INLINE = CASES.map(([text, style, own = style], i) =>
  text.replaceAll(/(?<=id="|#)(?=[cmg]\b)/g, 'own').replace('<svg', `<svg style="${box(i, 0)}${own}"`),
).join('');

/** The second row has the elements. */
async function assertLikeInline() {
  await eventually(async () => {
    const at = await pixelsOf(await screenshot(t.tab));
    CASES.forEach(([text, style], i) => {
      let [different, painted] = [0, 0];
      for (let n = 0; n < 68 * 48; n++) {
        const [x, y] = [6 + i * 70 + (n % 68), Math.floor(n / 68)];
        if (at(x, y).some((value) => value < 255)) painted++;
        if (at(x, y).some((value, channel) => Math.abs(value - at(x, y + 56)[channel]) > 24)) different++;
      }
      assert.ok(painted > 100 && different < 8, `${different} pixels differ in ${text} with "${style}"`);
    });
  });
}

describe('an icon looks and styles as the same SVG does inline', () => {
  const head = (script) => iconTags({ script }) + '<style>body{color:#c00}</style>';
  const row = (write) => INLINE + CASES.map(([text, style], i) => write(`i${i}a`, box(i, 1) + style, text)).join('');
  const byName = row((name, style) => named(name, `style="${style}"`));
  const bySrc = row((name, style) => `<mri-img src="ui/${name}.svg" alt="" style="${style}"></mri-img>`);
  const open = () => openManifest(t.site.root + '/ui/mri-manifest.json', '/ui/mri-manifest.json');

  for (const [how, options, script, body] of [
    ['by name', { prefix: 'ui' }, 'mri-icon.js', () => byName],
    ['by name, under mri-img.js and --monochrome', { prefix: 'ui', monochrome: ['*'] }, 'mri-img.js', () => byName],
    ['by src, in a named set', { prefix: 'ui' }, 'mri-icon.js', () => bySrc],
    ['by src, under --monochrome', { monochrome: ['*'] }, 'mri-img.js', () => bySrc],
    [
      'as an import',
      {},
      'mri-img.js',
      () =>
        row(
          (_, style, text) =>
            `<mri-img src="data:image/svg+xml,${encodeURIComponent(text)}" monochrome alt="" style="${style}"></mri-img>`,
        ),
    ],
    [
      'from render({ icon })',
      { prefix: 'ui' },
      'mri-icon.js',
      (images) => row((name, style) => images.render({ icon: 'ui:' + name, style })),
    ],
    [
      'from render({ src })',
      { monochrome: ['*'] },
      'mri-img.js',
      (images) => row((name, style) => images.render({ src: `/ui/${name}.svg`, alt: '', style })),
    ],
  ]) {
    it(how, async () => {
      await t.site.build(FILES, options, 'ui');
      await visit(t.tab, await t.site.page(body(await open()), { head: head(script) }));
      await assertLikeInline();
    });
  }

  it('after mri-img html, before and after the script has run', async () => {
    await t.site.build(FILES, { prefix: 'ui' }, 'ui');
    const url = await t.site.page(byName, { head: head('mri-icon.js') });
    await rewriteSite(t.site.root);
    t.site.fault = (path) => (path.endsWith('.js') ? { status: 404, body: '' } : undefined);
    await t.tab.goto(url);
    await assertLikeInline();
    t.site.fault = () => undefined;
    await visit(t.tab, url);
    await assertLikeInline();
    assert.deepEqual(
      t.site.log.filter(({ path }) => path.startsWith('/ui/')),
      [],
    );
  });
});

describe('a named icon', () => {
  it('is 1em high in any container, and keeps its shape when one side is given', async () => {
    await t.site.build(
      { 'wide.svg': square().replace('width="24"', 'width="48"').replace('0 0 24', '0 0 48') },
      { prefix: 'ui' },
      'ui',
    );
    const inside = (container, attributes) =>
      `<div style="font-size:20px;${container}">${named('wide', attributes)}</div>`;
    const cases = [
      [inside(''), 40, 20],
      [inside('display:flex;height:90px;width:10px'), 40, 20],
      [inside('display:flex;flex-direction:column'), 40, 20],
      [inside('display:grid;height:90px'), 40, 20],
      [inside('', 'style="max-width:100%;height:auto"'), 40, 20],
      [inside('', 'style="height:30px"'), 60, 30],
      [inside('', 'style="width:30px"'), 30, 15],
      [inside('', 'width="64"'), 64, 32],
      [inside('', 'height="2em"'), 80, 40],
      [inside('', 'hidden'), 0, 0],
    ];
    await visit(t.tab, await t.site.page(cases.map(([html]) => html).join(''), { head: iconTags() }));
    const sizes = await t.tab.evaluate(() =>
      [...document.querySelectorAll('mri-img')].map((each) =>
        [each, each.shadowRoot.firstChild]
          .map((node) => node.getBoundingClientRect())
          .flatMap(({ width, height }) => [width, height]),
      ),
    );
    assert.deepEqual(
      sizes,
      cases.map(([, width, height]) => [width, height, width, height]),
    );
  });

  it('takes --mri-secondary for its translucent layer', async () => {
    await t.site.build(
      { 'duo.svg': svgIcon('<path d="M0 0h24v24H0z" opacity="0.2"/><path d="M0 0h4v4H0z"/>', 'fill="currentColor"') },
      { prefix: 'ui' },
      'ui',
    );
    await visit(
      t.tab,
      await t.site.page(named('duo', 'style="display:block;font-size:48px;color:red;--mri-secondary:blue"'), {
        head: iconTags(),
      }),
    );
    const at = await pixelsOf(await screenshot(t.tab));
    assert.deepEqual(
      [at(3, 3), at(24, 24)],
      [
        [255, 0, 0],
        [204, 204, 255],
      ],
    );
  });

  it('plays its animation for each new element', async () => {
    const grows = svgIcon(
      '<rect width="0" height="24" fill="currentColor"><animate attributeName="width" to="24" dur="0.2s" fill="freeze"/></rect>',
    );
    await t.site.build({ 'grows.svg': grows }, { prefix: 'ui' }, 'ui');
    await visit(t.tab, await t.site.page(named('grows'), { head: iconTags() }));
    const isAtEnd = () => document.querySelector('mri-img').shadowRoot.querySelector('rect').width.animVal.value === 24;
    await until(() => t.tab.evaluate(isAtEnd));
    const time = await t.tab.evaluate(async () => {
      document.body.innerHTML += '';
      await document.querySelector('mri-img').updateComplete;
      return document.querySelector('mri-img').shadowRoot.firstChild.getCurrentTime();
    });
    assert.ok(time < 0.2, `it began at ${time} s`);
    await until(() => t.tab.evaluate(isAtEnd));
  });

  it('chooses the drawing for its size, its appearance, and a bitmap for its scale', async () => {
    const files = {
      '16/bell.svg': square('#f00').replace('width="24" height="24" v', 'width="16" height="16" v'),
      '24/bell.svg': square().replace('viewBox', 'fill="currentColor" viewBox').replace(' fill="currentColor"/>', '/>'),
      'logo.svg': square('#ff0'),
      'logo_dark.svg': square('#0ff'),
      'coin.png': png(16, 16, '#800'),
      'coin@2x.png': png(32, 32, '#080'),
    };
    await t.site.build(files, { prefix: 'ui', appearances: true }, 'ui');
    const body = [
      named('bell'),
      named('bell', 'style="font-size:24px;fill:blue"'),
      named('logo'),
      named('logo', 'appearance="dark"'),
      named('coin'),
      named('coin', 'height="32"'),
    ];
    await visit(t.tab, await t.site.page(body.join(''), { head: iconTags() }));
    await eventually(async () =>
      assert.deepEqual(await colorsOnScreen(t.tab), [
        [255, 0, 0],
        [0, 0, 255],
        [255, 255, 0],
        [0, 255, 255],
        [136, 0, 0],
        [0, 136, 0],
      ]),
    );
  });
});

describe('an icon in a button', () => {
  it('does not lose a click whose pointer slips', chromiumOnly('a real drag'), async () => {
    await t.site.build({ 'a.svg': square(), 'b.png': png(24, 24) }, { prefix: 'ui' }, 'ui');
    const icons = [
      named('a', 'height="48"'),
      named('b', 'height="48"'),
      ...['a.svg', 'b.png'].map((name) => `<mri-img src="ui/${name}" alt="" width="48"></mri-img>`),
    ];
    const body = icons.map(
      (icon) => `<button style="display:block;padding:0;border:0;height:50px" onclick="clicks++">${icon}</button>`,
    );
    await visit(
      t.tab,
      await t.site.page('<script>clicks = 0</script>' + body.join(''), { head: iconTags({ script: 'mri-img.js' }) }),
    );
    await deferredCode(t.tab);
    await screenshot(t.tab);
    const { mouse } = t.tab.puppeteer;
    for (const i of icons.keys()) {
      await mouse.move(15, i * 50 + 24);
      await mouse.down();
      await mouse.move(25, i * 50 + 24, { steps: 5 });
      await mouse.up();
    }
    assert.equal(await t.tab.evaluate(() => window.clicks), icons.length);
  });
});
