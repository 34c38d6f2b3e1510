import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import fc from 'fast-check';
import { built } from '../../support/built.js';
import { png, writeFiles } from '../../support/files.js';
import { it, randomly } from '../../support/variations.js';

const SEED = Number(process.env.MRI_SEED ?? 20261220);

/** `{ path: side or [width, height] }`, each picture in a colour of its own. */
const pictures = (sizes) =>
  Object.fromEntries(
    Object.entries(sizes).map(([path, size], i) => {
      const [width, height = width] = [size].flat();
      const color = `rgb(${i + 1},0,0)`;
      const vector = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" fill="${color}"/>`;
      return [path, path.endsWith('.svg') ? vector : png(width, height, color)];
    }),
  );

/** Each name with its variants: a bitmap's width, or what a vector is drawn for. */
const outline = ({ names, get }) =>
  Object.fromEntries(
    names.map((name) => [
      name,
      get(name)
        .variants.map(({ width, drawnFor }) => (width < Infinity ? width : `v${drawnFor ?? ''}`))
        .join(' '),
    ]),
  );

function cases(all) {
  for (const [sizes, expected, options] of all) {
    it(`${Object.keys(sizes).join(', ')} ${options ? JSON.stringify(options) : ''}`, async () => {
      const result = await built(pictures(sizes), options);
      assert.deepEqual([outline(result), result.errors], [expected, []]);
    });
  }
}

describe('a number that is no size leaves each picture its own path:', () =>
  cases([
    [
      { 'p/99/m.png': 100, 'p/100/m.png': 100, 'p/101/m.png': 100 },
      { 'p/99/m.png': '100', 'p/100/m.png': '100', 'p/101/m.png': '100' },
    ],
    [
      { 'p/100/m.png': 100, 'p/101/m.png': 120 },
      { 'p/100/m.png': '100', 'p/101/m.png': '120' },
    ],
    [
      { '2024/10/line.png': [120, 10], '2024/11/p.png': [60, 40], '2024/12/p.png': [90, 60] },
      { '2024/10/line.png': '120', '2024/11/p.png': '60', '2024/12/p.png': '90' },
    ],
    [
      { 'ad_30x25.png': [30, 25], 'ad_72x9.png': [72, 9] },
      { 'ad_30x25.png': '30', 'ad_72x9.png': '72' },
    ],
    [
      { '1x1/fr.svg': 512, '4x3/fr.svg': [640, 480] },
      { '1x1/fr.svg': 'v', '4x3/fr.svg': 'v' },
    ],
    [
      { 'logo.png': [100, 25], 'logo_64x64.png': 64 },
      { 'logo.png': '100', 'logo_64x64.png': '64' },
    ],
    [
      { 'clock.svg': 24, 'clock-1.svg': 24, 'clock-12.svg': 24, 'zoom-2x.png': 20 },
      { 'clock.svg': 'v', 'clock-1.svg': 'v', 'clock-12.svg': 'v', 'zoom-2x.png': '20' },
    ],
    [
      { '16@2x/a.png': 32, '32/a.png': 32 },
      { '16@2x/a.png': '32', 'a.png': '32' },
    ],
  ]));

describe('a theme’s odd file stays in its set:', () =>
  cases([
    [{ '16/a.png': 16, '24/a.png': 24, '32/a.png': [31, 30] }, { 'a.png': '16 24 31' }],
    [{ '16/a.svg': 16, '22/a.svg': 24 }, { 'a.svg': 'v16 v22' }],
    [
      { '16x16/a.png': 15, '32x32/a.png': 30 },
      { '16x16/a.png': '15', '32x32/a.png': '30' },
    ],
  ]));

describe('vectors are drawn per size:', () =>
  cases([
    [
      { '16/a.svg': 16, '16@2x/a.svg': 16, '24/a.svg': 24, 'scalable/a.svg': 48 },
      { 'a.svg': 'v16 v24 v', '16@2x/a.svg': 'v' },
    ],
    [{ '16/solid/a.svg': 16, '20/solid/a.svg': 20 }, { 'solid/a.svg': 'v16 v20' }],
    [{ 'x-16.svg': [25, 16], 'x-24.svg': [38, 24] }, { 'x.svg': 'v25 v38' }],
    [{ 'x_20_regular.svg': 20, 'x_24_regular.svg': 24 }, { 'x_regular.svg': 'v20 v24' }],
    [{ '16/a.svg': 16, '64/a.png': 64 }, { 'a.png': '64 v16' }],
  ]));

describe('a qualifier beside another word makes a set, and the file’s own name stays where the manifest has it:', () => {
  for (const [small, large, name] of [
    ['i_dark.png', 'i@2x_dark.png', 'i_dark.png'],
    ['x~ipad.png', 'x@2x~ipad.png', 'x~ipad.png'],
    ['a.png', 'a-2x.png', 'a.png'],
    ['1x_web/a.png', '2x_web/a.png', 'a.png'],
    ['a.scale-100_contrast-high.png', 'a.scale-200_contrast-high.png', 'a.contrast-high.png'],
    ['a.contrast-high_scale-100.png', 'a.contrast-high_scale-200.png', 'a.contrast-high.png'],
    ['a.targetsize-16_altform-unplated.png', 'a.targetsize-32_altform-unplated.png', 'a.altform-unplated.png'],
    ['drawable-night-mdpi/a.png', 'drawable-night-xhdpi/a.png', 'drawable-night/a.png'],
    ['drawable-mdpi-v4/a.png', 'drawable-xhdpi-v4/a.png', 'drawable-v4/a.png'],
  ]) {
    it(large, async () => {
      const { source, out } = await built(pictures({ [small]: 16, [large]: 32 }), { builtInSchemes: false });
      assert.deepEqual(outline(await built(source)), { [name]: '16 32' });
      const result = await built(source, { out });
      assert.deepEqual([outline(result), result.images], [{ [small]: '16', [large]: '32', [name]: '16 32' }, 1]);
      assert.deepEqual([result.get(name).width, result.get(large).width], [16, 32]);
    });
  }
});

describe('options:', () => {
  const SOME = { 'a.png': 8, 'a@2x.png': 16, 'a-big.png': 24, 'raw/b.png': 9, 'x/raw/c.png': 9 };
  cases([
    [
      SOME,
      { 'a.png': '8 24', 'a@2x.png': '16', 'raw/b.png': '9', 'x/raw/c.png': '9' },
      { builtInSchemes: false, schemes: ['-big=3'] },
    ],
    [SOME, { 'a.png': '8 16' }, { exclude: ['raw', '*-big.*'] }],
    [SOME, { 'a.png': '8', 'a-big.png': '24', 'x/raw/c.png': '9' }, { exclude: ['./raw/', '**/*@2x.png'] }],
  ]);

  it('what is left out is listed, with the reason', async () => {
    const { leftOut } = await built(
      { ...pictures({ 'a.png': 8, 'b.png': 8 }), 'c.CR2': '', 'd.eps': '', 'e.png': '' },
      { exclude: ['b.png', '*.CR2'] },
    );
    assert.deepEqual(
      leftOut.map(({ file, reason }) => `${file}: ${reason}`),
      ['b.png: excluded', 'c.CR2: excluded', 'd.eps: EPS is not supported', 'e.png: source-unreadable'],
    );
  });

  for (const [sizes, scheme] of [
    [{ 'a.png': 10, 'a_x2.png': 20 }, '_x{scale}'],
    [{ 'a-w10.png': 10, 'a-w25.png': 25 }, '-w{size}'],
    [{ 'dpi100/a.png': 10, 'dpi150/a.png': 15 }, 'dpi{percent}/'],
    [{ 'a.png': 10, 'a-retina.png': 20 }, '-retina=2'],
  ]) {
    it(`the warning names the scheme ${scheme}, which does group them`, async () => {
      const { warnings, source } = await built(pictures(sizes));
      assert.deepEqual(
        warnings.map(({ message }) => /--scheme='(.*)'/.exec(message)[1]),
        [scheme],
      );
      const { names, faults } = await built(source, { schemes: [scheme] });
      assert.deepEqual([names, faults], [['a.png'], []]);
    });
  }
});

describe(`random folders from seed ${SEED}`, () => {
  const FOLDERS = [
    '',
    '',
    '16/',
    '24/',
    '32/',
    '31/',
    '2024/',
    '16x16/',
    '32x32/',
    '4x3/',
    '16@2x/',
    'scalable/',
    '2x/',
    'x/16/',
    '32/16/',
    'drawable-xhdpi/',
  ];
  const SUFFIXES = ['', '', '', '@2x', '-16', '-24', '_32x32', '_32x16', '-2x', '@2x_dark', '_16_bold', '-1'];
  const file = (stems) =>
    fc
      .tuple(
        fc.constantFrom(...FOLDERS),
        fc.constantFrom(...stems),
        fc.constantFrom(...SUFFIXES),
        fc.constantFrom('.png', '.png', '.svg'),
        fc.constantFrom(16, 16, 24, 31, 32, 32, [32, 16], [40, 30]),
      )
      .map(([folder, stem, suffix, extension, size]) => [folder + stem + suffix + extension, size]);
  const folder = (stems) => fc.array(file(stems), { minLength: 1, maxLength: 14, size: 'max' }).map(Object.fromEntries);

  /** The names that lead to each source. */
  function namesOf(result, paths) {
    const contents = result.names.map((name) => [name, result.get(name).variants.map(result.bytesOf)]);
    return paths.map((path) => {
      const bytes = readFileSync(join(result.source, path));
      return contents.filter(([, variants]) => variants.some((each) => each.equals(bytes))).map(([name]) => name);
    });
  }

  randomly('have every picture under some name, or counted as left out', 150, (numRuns) =>
    fc.assert(
      fc.asyncProperty(folder(['a', 'b']), async (sizes) => {
        const result = await built(pictures(sizes));
        const paths = Object.keys(sizes);
        const lost = paths.filter((_, i, __, names = namesOf(result, paths)) => !names[i].length);
        assert.deepEqual(lost.sort(), result.leftOut.map(({ file }) => file).sort());
      }),
      { seed: SEED, numRuns },
    ),
  );

  randomly('keep a name that a picture had when unrelated files are added', 100, (numRuns) =>
    fc.assert(
      fc.asyncProperty(folder(['a']), folder(['b', 'c']), async (own, others) => {
        const files = pictures({ ...own, ...others });
        const paths = Object.keys(own);
        const first = await built(Object.fromEntries(paths.map((path) => [path, files[path]])));
        const before = namesOf(first, paths);
        const after = namesOf(await built(await writeFiles(files, first.source)), paths);
        paths.forEach((path, i) => {
          // An alias may go, but only for another name that the picture had as well.
          if (before[i].length)
            assert.ok(
              before[i].some((name) => after[i].includes(name)),
              `${path}: ${before[i]}, then ${after[i]}`,
            );
        });
      }),
      { seed: SEED, numRuns },
    ),
  );
});
