import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { parseFragment } from 'parse5';
import { asIcon } from '../../dist/src/core/shapes/ink.js';
import { readShapes } from '../../dist/src/core/shapes/read-shapes.js';
import { readSvg } from '../../dist/src/core/shapes/read-svg.js';
import { writeChildren, writeSvg } from '../../dist/src/core/shapes/write-shapes.js';

const RUNS = { seed: 7, numRuns: 3000 };
const icon = (inside, attributes = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" ${attributes}>${inside}</svg>`;

/** Mostly allowed, so that many files get through and are looked at. */
const mostly = (allowed, others) =>
  fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...allowed) }, { weight: 1, arbitrary: fc.constantFrom(...others) });
const tag = mostly(
  ['g', 'path', 'rect', 'use', 'mask', 'linearGradient', 'animate', 'set', 'feFlood', 'PATH'],
  ['script', 'a', 'image', 'style', 'foreignObject', 'feImage', 'feIMAGE', 'x:path', 'img', 'text', 'iframe'],
);
const attribute = mostly(
  [
    ...['d="M0 0h4"', 'fill="#f00"', "stroke='currentColor'", 'id="a"', 'class="a&quot;><b"', 'transform="rotate(3)"'],
    ...['stroke-width="2"', 'href="#a"', 'mask="url(#a)"', 'fill="var(--a, red)"', 'style="fill:red;opacity:.5"'],
    ...['attributeName="opacity"', 'values="0;1"', 'onload="a()"', 'ONCLICK="a()"', 'x-init="a()"', 'hx-get="/a"'],
  ],
  [
    ...[
      'href="a"',
      'HREF="a"',
      'xlink:href="a"',
      'fill="url(a)"',
      'fill="URL( a)"',
      'fill="&#117;rl(a)"',
      'fill="\\75rl(a)"',
    ],
    ...[
      `mask="image-set('a' 1x)"`,
      'mask="var(--a,url(a))"',
      'style="mask:url(a)"',
      'style="href:a"',
      'style="onload:a()"',
    ],
    ...[
      'attributeName="href"',
      'attributename="xlink:href"',
      'attributeName="onload"',
      'attributeName="style"',
      'to="url(a)"',
    ],
    ...[`d='M0 0"onload="a'`, 'd="{{a}}"', 'xmlns="http://www.w3.org/1999/xhtml"', '__proto__="1"', 'tabindex="0"'],
  ],
);
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      tag,
      fc.array(attribute, { maxLength: 3 }),
      fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('element'), { maxLength: 2 })),
    )
    .map(([name, attributes, children]) => `<${[name, ...attributes].join(' ')}>${children.join('')}</${name}>`),
}));

/** Judges what an HTML parser makes of the markup that we would write. */
function assertHarmless({ nodeName, namespaceURI, attrs, childNodes }) {
  assert.equal(namespaceURI, 'http://www.w3.org/2000/svg');
  assert.match(nodeName, /^(svg|g|path|rect|use|mask|linearGradient|animate|set|fe(?!Image)\w+)$/);
  for (const { name, value } of attrs.filter((each) => each.name !== 'xmlns')) {
    assert.doesNotMatch(name, /^(on|style|class|tabindex|x-|hx-|_)|:/);
    assert.doesNotMatch(value, /url\((?!#)|image-set|[<>&"'\\{]/i);
    if (name === 'href') assert.match(value, /^#/);
    if (name === 'attributeName') assert.doesNotMatch(value, /href|^on|^style/);
  }
  childNodes.forEach(assertHarmless);
}

for (const read of [readShapes, readSvg]) {
  describe(`${read.name}()`, () => {
    it('lets nothing through that a page could run or fetch, wherever a file is cut or spliced', () => {
      let accepted = 0;
      const splice = fc.option(
        fc.tuple(fc.nat(200), fc.nat(3), fc.constantFrom('', '"', "'", '<', '>', '/', '<!--', '-->', '&', '\0')),
      );
      fc.assert(
        fc.property(element, fc.option(attribute), splice, (inside, onRoot, cut) => {
          const whole = icon(inside, onRoot ?? '');
          const root = read(cut ? whole.slice(0, cut[0]) + cut[2] + whole.slice(cut[0] + cut[1]) : whole);
          if (!root) return;
          accepted++;
          parseFragment(writeSvg(root)).childNodes.forEach(assertHarmless);
        }),
        RUNS,
      );
      assert.ok(accepted > 200, `${accepted} files were accepted`);
    });

    it('reads what it has written as the same shapes', () => {
      fc.assert(
        fc.property(element, (inside) => {
          const root = read(icon(inside));
          if (root) assert.deepEqual(read(writeSvg(root)), root);
        }),
        RUNS,
      );
    });
  });
}

describe('an SVG as people save it', () => {
  const path = '<path d="M0 0h4"/>';

  it('loses what draws nothing, and has its styles as attributes', () => {
    const saved = `\uFEFF<?xml version="1.0"?><!-- a -->${icon(`<title>A</title>\r\n${path}`, 'data-a="b" id="Layer 1"')}\n`;
    assert.equal(writeChildren(readSvg(saved)), path);
    assert.equal(
      writeChildren(readSvg(icon(`<use xlink:href="#a" fill="red" style="fill: url('#b') ; font-size:2px"/>`))),
      '<use fill="url(#b)" href="#a"/>',
    );
    assert.equal(readSvg('<svg width="20px" height="10"></svg>').attributes.get('viewBox'), '0 0 20 10');
  });

  it('is refused where shapes would draw otherwise', () => {
    for (const text of [
      `<?xml-stylesheet href="a.css"?>${icon(path)}`,
      `<!DOCTYPE svg [<!ATTLIST path fill CDATA "none">]>${icon(path)}`,
      icon(path).replace(/viewBox="[^"]*"/, ''),
      icon(path, 'transform="scale(2)"'),
      icon('<path style="mix-blend-mode:multiply"/>'),
      icon('<style>path{fill:red}</style>' + path),
      icon('text'),
      icon('<g>'.repeat(5000) + '</g>'.repeat(5000)),
      icon(path) + icon(path),
    ]) {
      assert.equal(readSvg(text), undefined, text.slice(0, 200));
    }
  });
});

describe('asIcon()', () => {
  const fills = (inside, ink) => writeSvg(asIcon(readSvg(icon(inside)), ink)).match(/(?<=fill=")[^"]*/g) ?? [];
  const shapes = (...colours) => colours.map((colour) => `<path${colour ? ` fill="${colour}"` : ''}/>`).join('');

  for (const [colours, ink, expected] of [
    [['currentColor', '#fff', 'var(--a)'], 'all', ['currentColor', '#fff', 'var(--a)']],
    [['#0f172a', '#0F172A'], 'main', ['currentColor']],
    [['#0f172a'], 'none', ['#0f172a']],
    [['', '#fff'], 'main', ['currentColor', '#fff']],
    [['', '#fff'], 'none', ['#fff']],
    [[''], 'none', ['currentColor']],
    [['red', 'blue'], 'main', ['red', 'blue']],
    [['red', 'blue'], 'all', ['currentColor']],
  ]) {
    it(`with the ink "${ink}" paints ${JSON.stringify(colours)} as ${expected}`, () => {
      assert.deepEqual(fills(shapes(...colours), ink), expected);
    });
  }

  it('leaves the colours of masks, clips and animations alone', () => {
    const inside = `<mask>${shapes('#fff', '')}</mask><clipPath>${shapes('white')}</clipPath><path><set fill="freeze"/></path>`;
    assert.deepEqual(fills(inside, 'all'), ['currentColor', 'black', '#fff', 'white', 'freeze']);
  });

  it('changes nothing a second time', () => {
    fc.assert(
      fc.property(element, fc.constantFrom('all', 'main', 'none'), (inside, ink) => {
        const once = asIcon(readSvg(icon(inside)), ink);
        if (once) assert.equal(writeSvg(asIcon(readSvg(writeSvg(once)), 'none')), writeSvg(once));
      }),
      RUNS,
    );
  });
});
