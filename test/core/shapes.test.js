import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { parseFragment } from 'parse5';
import { inkedAttributes } from '../../dist/src/core/shapes/ink.js';
import { readShapes } from '../../dist/src/core/shapes/read-shapes.js';
import { writeAttributes, writeChildren } from '../../dist/src/core/shapes/write-shapes.js';

const RUNS = { seed: 7, numRuns: 3000 };
const icon = (inside, attributes = '') =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" ${attributes}>${inside}</svg>`;
const inked = (root) => `<svg${writeAttributes(inkedAttributes(root))}>${writeChildren(root, inkedAttributes)}</svg>`;

/** Mostly allowed, so that many files get through and are looked at. */
const mostly = (allowed, others) =>
  fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...allowed) }, { weight: 1, arbitrary: fc.constantFrom(...others) });
const tag = mostly(
  ['g', 'path', 'rect'],
  ['script', 'a', 'use', 'image', 'style', 'foreignObject', 'set', 'svg', 'PATH', 'x:path'],
);
const attribute = mostly(
  [
    'd="M0 0h4"',
    'fill="#f00"',
    "stroke='currentColor'",
    'id="a"',
    'class="a&quot;><b"',
    'transform="rotate(3)"',
    'stroke-width="2"',
  ],
  [
    ...[
      'onload="a()"',
      'href="#a"',
      'xlink:href="a"',
      'style="color:red"',
      'fill="url(#a)"',
      'fill="&#117;rl(a)"',
      'mask="none"',
    ],
    ...[
      `d='M0 0"onload="a'`,
      'stroke-width="2);x:url(a"',
      'xmlns="http://www.w3.org/1999/xhtml"',
      '__proto__="1"',
      'constructor="1"',
    ],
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

function assertHarmless({ nodeName, attrs, childNodes }) {
  assert.match(nodeName, /^(svg|g|path|rect)$/);
  for (const { name, value } of attrs) {
    assert.match(name, /^(d|fill|stroke|stroke-width|transform|viewBox)$/);
    assert.doesNotMatch(value, /url|[<>&"\\;:]/i);
  }
  childNodes.forEach(assertHarmless);
}

describe('readShapes()', () => {
  it('lets nothing through that a page could run, fetch or name, wherever a file is cut or spliced', () => {
    let accepted = 0;
    const splice = fc.option(
      fc.tuple(fc.nat(200), fc.nat(3), fc.constantFrom('', '"', "'", '<', '>', '/', '<!--', '-->', '&', '\0')),
    );
    fc.assert(
      fc.property(element, fc.option(attribute), splice, (inside, onRoot, cut) => {
        const whole = icon(inside, onRoot ?? '');
        const root = readShapes(cut ? whole.slice(0, cut[0]) + cut[2] + whole.slice(cut[0] + cut[1]) : whole);
        if (!root) return;
        accepted++;
        parseFragment(inked(root)).childNodes.forEach(assertHarmless);
      }),
      RUNS,
    );
    assert.ok(accepted > 200, `${accepted} files were accepted`);
  });

  it('reads what it has written as the same shapes', () => {
    fc.assert(
      fc.property(element, (inside) => {
        const root = readShapes(icon(inside));
        if (root) assert.deepEqual(readShapes(icon(writeChildren(root))), root);
      }),
      RUNS,
    );
  });

  it('passes over what draws nothing, and refuses what would draw otherwise', () => {
    const path = '<path d="M0 0h4"/>';
    assert.equal(
      writeChildren(readShapes(`<?xml version="1.0"?><!-- a -->${icon(`<title>A</title>\n${path}`, 'data-a="b"')}\n`)),
      path,
    );
    for (const text of [
      `<?xml-stylesheet href="a.css"?>${icon(path)}`,
      `<!DOCTYPE svg [<!ATTLIST path fill CDATA "none">]>${icon(path)}`,
      icon(path).replace(/viewBox="[^"]*"/, ''),
      icon(path, 'transform="scale(2)"'),
      icon('<path fill="#0008"/>'),
      icon('<rect width="1em"/>'),
      icon('text'),
      icon('<g>'.repeat(5000) + '</g>'.repeat(5000)),
      icon(path) + icon(path),
    ]) {
      assert.equal(readShapes(text), undefined, text.slice(0, 200));
    }
  });
});
