import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe } from 'node:test';
import { crc32 } from 'node:zlib';
import { check } from 'mri-img/build';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { handWritten } from '../../support/e2e.js';
import { listFiles, noise, pixelsOf, png, solid, writeFiles } from '../../support/files.js';
import { it, thoroughly } from '../../support/variations.js';

describe('options', () => {
  it('quality reaches each format, on a rebuild too', async () => {
    const lengths = (result) =>
      result
        .get('a.jpg')
        .variants.slice(-2)
        .map((file) => result.bytesOf(file).length);
    const first = await built({ 'a.jpg': noise(200, 140).jpeg({ quality: 100 }).toBuffer() });
    const before = lengths(first);
    const after = lengths(await built(first.source, { out: first.out, quality: 30 }));
    for (const i of [0, 1]) assert.ok(after[i] < before[i] * 0.7, `${after} against ${before}`);
  });

  it('fill makes each scale from the next larger artwork', async () => {
    const files = { 'a.png': png(16, 8, 'red'), 'a@2x.png': png(32, 16, 'lime'), 'a@4x.png': png(64, 32, 'blue') };
    const result = await built(files, { fill: true });
    const colorAt = async (width) =>
      (await pixelsOf(result.bytesOf(result.get('a.png').variants.find((each) => each.width === width))))(2, 2);
    assert.deepEqual(
      [await colorAt(24), await colorAt(48)],
      [
        [0, 255, 0],
        [0, 0, 255],
      ],
    );
  });

  it('maxPixels counts every frame', async () => {
    const frames = await Promise.all(['red', 'lime', 'blue'].map((color) => png(20, 10, color)));
    const files = {
      'a.gif': sharp(frames, { join: { animated: true } })
        .gif()
        .toBuffer(),
      'b.png': frames[0],
    };
    assert.deepEqual((await built(files, { maxPixels: 500 })).faults, ['limit a.gif']);
  });

  thoroughly('packs: false holds for a sharded set too', async () => {
    const bytes = await Promise.all(['red', 'lime', 'blue', 'black'].map((color) => png(4, 3, color)));
    const files = Object.fromEntries(Array.from({ length: 8200 }, (_, i) => [`i${i}.png`, bytes[i % 4]]));
    const { out } = await built(files, { packs: false });
    const kinds = new Set(listFiles(join(out, 'mri-files')).map((name) => name.split('.').at(-1)));
    assert.deepEqual([...kinds].sort(), ['json', 'png']);
  });
});

describe('sources', () => {
  it('in each Android density give the same base size', async () => {
    const widths = { ldpi: 36, mdpi: 48, hdpi: 72, xhdpi: 96, xxhdpi: 144, xxxhdpi: 192 };
    const files = Object.entries(widths).map(([name, width]) => [
      `drawable-${name}/${name}.png`,
      png(width, width / 2),
    ]);
    const { names, get } = await built(Object.fromEntries(files));
    assert.deepEqual(
      names.map((name) => [get(name).width, get(name).height]),
      Array(6).fill([48, 24]),
    );
  });

  it('with decomposed accents are listed, and grouped, under the composed name', async () => {
    const result = await built({ 'cafe\u0301.png': png(8), 'caf\u00e9@2x.png': png(16) });
    assert.deepEqual([result.names, result.widths('caf\u00e9.png')], [['caf\u00e9.png'], [8, [8, 16]]]);
  });

  it('that are vectors take their shape from the viewBox', async () => {
    const { get } = await built({ 'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="3 5 40 10"/>' });
    assert.deepEqual([get('a.svg').width, get('a.svg').height], [40, 10]);
  });

  it('keep their colour profile when camera data is cut out of them', async () => {
    const tagged = solid(32, 20, '#3caa5a')
      .withIccProfile('p3')
      .withExif({ IFD0: { Make: 'Cam' } });
    const { icc, exif } = await sharp(
      (await built({ 'a@2x.jpg': tagged.jpeg().toBuffer() })).bytesOf('a.jpg'),
    ).metadata();
    assert.deepEqual([!!icc, exif], [true, undefined]);
  });

  it('that are animated PNGs are copied whole, however large', async () => {
    const still = await png(300, 200);
    const chunk = Buffer.from('\0\0\0\x08acTL\0\0\0\x02\0\0\0\0....', 'latin1');
    chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
    const animated = Buffer.concat([still.subarray(0, 33), chunk, still.subarray(33)]);
    const result = await built({ 'a.png': animated });
    assert.deepEqual(result.get('a.png').variants.map(result.bytesOf), [animated]);
  });

  it('in node_modules are skipped', async () => {
    assert.deepEqual((await built({ 'a.png': png(8), 'x/node_modules/b/b.png': png(9) })).names, ['a.png']);
  });

  it('that are identical count once in the bytes', async () => {
    const bytes = await png(8, 5);
    assert.equal((await built({ 'a.png': bytes, 'b.png': bytes })).bytes, bytes.length);
  });

  it('are checked on both axes', async () => {
    const root = await writeFiles({ ...handWritten(1), 'img/32x32/i0.png': png(32, 31) });
    assert.deepEqual(
      (await check(join(root, 'img'))).errors.map(({ code }) => code),
      ['size-mismatch'],
    );
  });
});
