import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { check } from 'mri-img/build';
import { built } from '../../support/built.js';
import { ICONS, listFiles, png, ROOT, snapshot, solid, svg, writeFiles } from '../../support/files.js';
import { it, thoroughly } from '../../support/variations.js';

const squares = (sides) =>
  Object.fromEntries(
    Object.entries(sides).map(([path, side]) => [path, path.endsWith('.svg') ? svg(side) : png(side)]),
  );

describe('supplied sets', () => {
  for (const [files, name, base, widths, options] of [
    [{ 'a.png': 16, 'a@1.5x.png': 24, 'a@2x.png': 32, 'a@3x.png': 48 }, 'a.png', 16, [16, 24, 32, 48]],
    [{ 'a.png': 25, 'a@125pct.png': 31, 'a@300pct.png': 75 }, 'a.png', 25, [25, 31, 75]],
    [{ 'a.scale-100.png': 10, 'a.scale-140.png': 14, 'a.scale-180.png': 18 }, 'a.png', 10, [10, 14, 18]],
    [{ 'a.targetsize-24.png': 24, 'a.targetsize-48.png': 48 }, 'a.png', 24, [24, 48]],
    [{ 'a_16x16.png': 16, 'a_32x32.png': 32, 'a_32x32@2x.png': 64 }, 'a.png', 16, [16, 32, 64]],
    [
      { '16x16/actions/a.png': 16, '48x48/actions/a.png': 48, 'scalable/actions/a.svg': 48 },
      'actions/a.png',
      16,
      [16, 48, Infinity],
    ],
    [{ 'x/32/y/a.png': 32, 'x/32@2x/y/a@2x.png': 64, 'x/svg/y/a.svg': 32 }, 'x/y/a.png', 32, [32, 64, Infinity]],
    [{ 'png100px/a.png': 100, 'png250px/a.png': 250 }, 'a.png', 100, [100, 250]],
    [{ 'a.png': 10, '2.0x/a.png': 20 }, 'a.png', 10, [10, 20]],
    [{ 'drawable-ldpi/a.png': 18, 'drawable-mdpi/a.png': 24, 'drawable-xhdpi/a.png': 48 }, 'a.png', 24, [18, 24, 48]],
    [{ '16/a.png': 16, '24/a.png': 24, '48/a.png': 48 }, 'a.png', 24, [16, 24, 48], { base: 24 }],
    [{ 'a.png': 10, 'a-2x.png': 20, 'big/a.png': 40 }, 'a.png', 10, [10, 20, 40], { schemes: ['-{scale}x', 'big/=4'] }],
    [{ 'a.png': 16, 'a@3x.png': 48 }, 'a.png', 16, [16, 20, 24, 32, 48], { fill: true }],
    [{ 'a.png': 16, 'a@2x.png': 32 }, 'a.png', 16, [16, 20, 24, 32], { fill: true }],
    [{ 'a.svg': 20 }, 'a.svg', 20, [Infinity]],
    [{ 'a.svg': 20 }, 'a.svg', 20, [20, 25, 30, 40, 60, Infinity], { fill: true }],
  ]) {
    it(`group ${Object.keys(files).join(', ')} ${options ? JSON.stringify(options) : ''}`, async () => {
      const result = await built(squares(files), options);
      assert.deepEqual([result.names, result.widths(name), result.faults], [[name], [base, widths], []]);
      assert.deepEqual(await check(result.out), {
        images: 1,
        variants: widths.length,
        skipped: 0,
        errors: [],
        warnings: [],
      });
    });
  }

  it('do not mistake years for sizes, or namesakes for a set', async () => {
    assert.deepEqual(
      (await built(squares({ '2023/05/a.png': 10, '2024/05/a.png': 20, 'b.png': 10, 'b.svg': 10 }))).names,
      ['2023/05/a.png', '2024/05/a.png', 'b.png', 'b.svg'],
    );
  });

  it('are listed at their real sizes, with a warning', async () => {
    const result = await built({
      ...squares({ 'a.png': 16, 'a@2x.png': 24, '16x16/b.png': 16, '64x64/b.png': 22, 'c.png': 16 }),
      'c@2x.png': png(32, 20),
    });
    assert.deepEqual(['a.png', 'b.png'].map(result.widths), [
      [16, [16, 24]],
      [16, [16, 22]],
    ]);
    assert.deepEqual(
      [result.errors, result.get('c.png').height, result.faults],
      [[], 16, ['size-mismatch 64x64/b.png', 'size-mismatch a@2x.png', 'size-mismatch c@2x.png']],
    );
  });

  it('keep their artwork byte for byte, with the base under the logical name', async () => {
    const files = { 'a.jpg': await solid(16).jpeg().toBuffer(), 'a@2x.jpg': await solid(32).jpeg().toBuffer() };
    const result = await built(files);
    assert.deepEqual([...result.get('a.jpg').variants, 'a.jpg'].map(result.bytesOf), [
      ...Object.values(files),
      files['a.jpg'],
    ]);
  });

  it('follow links, though not in circles, and store identical files once', async () => {
    const source = await writeFiles(squares({ '16/a.png': 16, '32/a.png': 32 }));
    for (const [target, path] of [
      ['a.png', '16/b.png'],
      ['a.png', '32/b.png'],
      ['32', '16@2x'],
      ['..', '16/up'],
    ])
      symlinkSync(target, join(source, path));
    const result = await built(source);
    assert.deepEqual(
      [result.names, result.get('b.png').variants, result.faults],
      [['a.png', 'b.png'], result.get('a.png').variants, []],
    );
    assert.equal(listFiles(join(result.out, 'mri-files')).length, 2);
  });

  it('name each file that cannot be used, build the rest, and leave the sources alone', async () => {
    const flipped = await png(32);
    flipped[flipped.length - 20] ^= 1;
    const source = await writeFiles({
      ...squares({
        'good.png': 16,
        'twice.png': 16,
        'twice@1x.png': 17,
        'Case.png': 16,
        'case.png': 18,
        'huge.png': 101,
      }),
      'good@2x.png': flipped,
      'empty.png': '',
      'cut.jpg': (await solid(90).jpeg().toBuffer()).subarray(0, -40),
      'broken.svg': '<svg viewBox="0 0 1 1"><g>',
      'phone.HEIC': 'x',
      'renamed.jpg': Buffer.from('\0\0\0\x18ftypheic\0\0\0\0'),
      '.DS_Store': 'x',
      'Thumbs.db': 'x',
      '._good.png': 'x',
      'notes.txt': 'x',
    });
    symlinkSync('nowhere.png', join(source, 'link.png'));
    const before = snapshot(source);
    const result = await built(source, { maxPixels: 10_000 });
    assert.deepEqual(result.faults, [
      'source-unreadable broken.svg',
      'name-conflict case.png',
      'source-unreadable cut.jpg',
      'source-unreadable empty.png',
      'source-unreadable good@2x.png',
      'limit huge.png',
      'source-unreadable link.png',
      'source-unreadable phone.HEIC',
      'source-unreadable renamed.jpg',
      'name-conflict twice@1x.png',
    ]);
    assert.deepEqual([result.names, snapshot(source)], [['Case.png', 'good.png', 'twice.png'], before]);
  });

  thoroughly('take in the real icon and flag sets as they are', async () => {
    const icons = await built(ICONS);
    assert.deepEqual(
      [icons.images, icons.errors, icons.widths('color/btc.png')],
      [1936, [], [32, [32, 64, 128, Infinity]]],
    );
    const flags = await built(join(ROOT, 'node_modules/svg-country-flags'));
    assert.deepEqual([flags.errors, flags.widths('fr.png')], [[], [100, [100, 250, 1000, Infinity]]]);
    assert.deepEqual((await check(flags.out)).errors, []);
  });
});
