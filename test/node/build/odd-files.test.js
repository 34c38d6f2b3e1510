import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { check } from 'mri-img/build';
import sharp from 'sharp';
import { imageType } from '../../../dist/src/core/protocol/image-type.js';
import { builtQuickly as built } from '../../support/built.js';
import { listFiles, noise, pixelsOf, png, solid, svg } from '../../support/files.js';

describe('a TIFF', () => {
  it('with several pages counts those that are left out', async () => {
    const pages = await Promise.all(['red', 'lime', 'blue'].map((color) => png(20, 20, color)));
    const { warnings, leftOut } = await built({
      'a.tiff': sharp(pages, { join: { animated: true } })
        .tiff()
        .toBuffer(),
    });
    assert.match(warnings[0].message, /first page.* 2 pages left out/);
    assert.equal(leftOut.length, 1);
  });

  it('of floating-point numbers has its colour, or is refused with the cause', async () => {
    const float = () => solid(20, 20, '#c08040').toColourspace('scrgb');
    const options = { compression: 'deflate', predictor: 'float' };
    const bare = await float().tiff(options).toBuffer();
    // sharp writes no profile with such numbers, so the tag of a field that it does write is changed to that of a profile.
    const { icc } = await sharp(await solid(1).withIccProfile('srgb').png().toBuffer()).metadata();
    const tagged = Buffer.concat([bare, icc]);
    const field = tagged.lastIndexOf(Buffer.from('1201030001000000', 'hex'), bare.length);
    [34675, 7].forEach((value, i) => tagged.writeUInt16LE(value, field + i * 2));
    [icc.length, bare.length].forEach((value, i) => tagged.writeUInt32LE(value, field + 4 + i * 4));
    const result = await built({ 'bare.tif': bare, 'tagged.tif': tagged });
    assert.deepEqual((await pixelsOf(result.bytesOf('bare.tif')))(5, 5), [192, 128, 64]);
    assert.deepEqual(result.faults, ['source-unsupported tagged.tif']);
    assert.match(result.errors[0].message, /floating-point/);
  });
});

describe('a file with bytes after its end', () => {
  const files = async () => ({
    ...Object.fromEntries(
      await Promise.all(
        ['gif', 'png', 'jpeg', 'webp', 'avif'].map(async (format) => [
          format,
          await noise(40, 40)
            .withExif({ IFD0: { Make: 'A' } })
            .toFormat(format)
            .toBuffer(),
        ]),
      ),
    ),
    svg: Buffer.from(svg(9)),
  });

  it('is whole to the build, to check and to the worker, and one that is cut short is not', async () => {
    const padded = {};
    for (const [format, bytes] of Object.entries(await files())) {
      const longer = Buffer.concat([bytes, Buffer.alloc(64, format === 'svg' ? '\n' : 0)]);
      assert.deepEqual([!!imageType(longer), imageType(bytes.subarray(0, -30))], [true, undefined], format);
      padded[`${format}.${format}`] = longer;
    }
    const { faults, out } = await built(padded);
    assert.deepEqual([faults, (await check(out)).errors], [[], []]);
  });

  it('is whole if it is a GIF that lacks only its end mark, and not if it ends in a byte like one', async () => {
    const { gif } = await files();
    assert.equal(imageType(gif.subarray(0, -1)), 'image/gif');
    assert.equal(imageType(Buffer.concat([gif.subarray(0, -200), Buffer.from(';')])), undefined);
  });
});

describe('names', () => {
  it('keep a Windows app’s tiles apart from its icon', async () => {
    const sizes = { 'scale-100': 44, 'scale-200': 88, 'targetsize-16': 16, 'targetsize-48': 48 };
    const { names, widths } = await built(
      Object.fromEntries(Object.entries(sizes).map(([name, side]) => [`Logo.${name}.png`, png(side)])),
    );
    assert.deepEqual(names, ['Logo.png', 'Logo.targetsize.png']);
    assert.deepEqual(names.map(widths), [
      [44, [44, 88]],
      [16, [16, 48]],
    ]);
  });

  it('of a lone picture include its own, as a real file', async () => {
    const result = await built({
      'beach_320x180.jpg': noise(320, 180).jpeg().toBuffer(),
      'logo-32.png': png(32),
      'hero@2x.png': png(200),
    });
    for (const [name, width] of [
      ['beach_320x180.jpg', 320],
      ['logo-32.png', 32],
      ['hero@2x.png', 200],
    ]) {
      assert.deepEqual([result.get(name).width, (await sharp(result.bytesOf(name)).metadata()).width], [width, width]);
    }
    assert.equal(result.get('beach.jpg').width, 320);
    assert.deepEqual((await built({ 'a@2x.png': png(40) })).widths('a.png'), [20, [40]]);
  });

  it('of WordPress’s copies share their master’s variants, unlike a crop or another picture', async () => {
    const master = await noise(30, 20).normalise().png().toBuffer();
    const sized = (width, height, from = master) => sharp(from).resize(width, height).jpeg().toBuffer();
    const copies = { 'a-300x200.jpg': sized(300, 200), 'a-768x512.jpg': sized(768, 512) };
    const alone = await built({ 'a.jpg': sized(900, 600) });
    const shared = await built({ 'a.jpg': sized(900, 600), ...copies });
    assert.ok(listFiles(shared.out).length <= listFiles(alone.out).length + 4);
    for (const [name, width] of [
      ['a-300x200.jpg', 300],
      ['a-768x512.jpg', 768],
    ]) {
      assert.deepEqual(shared.widths(name), [width, shared.widths('a.jpg')[1]]);
      assert.equal((await sharp(shared.bytesOf(name)).metadata()).width, width);
    }
    const others = await built({
      'a.jpg': sized(900, 600),
      'a-150x150.jpg': sized(150, 150),
      'a-600x400.jpg': sized(600, 400, await png(9)),
    });
    assert.deepEqual(
      ['a-150x150.jpg', 'a-600x400.jpg'].map((name) => others.widths(name)[1].at(-1)),
      [150, 600],
    );
  });
});
