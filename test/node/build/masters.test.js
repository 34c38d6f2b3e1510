import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { check } from 'mri-img/build';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { listFiles, noise, pixelsOf, png, QUICKLY, solid } from '../../support/files.js';

const assertNear = (actual, expected, tolerance = 6) =>
  assert.ok(
    actual.every((value, i) => Math.abs(value - expected[i]) <= tolerance),
    `${actual} is near ${expected}`,
  );
const formatsAt = (image, width) =>
  image.variants.filter((variant) => variant.width === width).map(({ format }) => format);
/** Ink has a smaller gamut, so a colour does not come back from CMYK exactly. */
const INK_TOLERANCE = 20;
const GPS = { IFD0: { Make: 'SecretCam' }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } };

describe('a lone master', () => {
  it('gets a ladder that ends at its own size, in AVIF and JPEG', async () => {
    const files = { 'a.jpg': solid(300, 200).jpeg().toBuffer() };
    const result = await built(files);
    const image = result.get('a.jpg');
    assert.deepEqual(
      [image.width, image.height, image.resized, image.variants.at(-1).width, formatsAt(image, 300)],
      [300, 200, true, 300, ['avif', 'jpg']],
    );
    assert.deepEqual((await check(result.out)).errors, []);
    assert.equal(
      formatsAt((await built({ 'a.jpg': noise(300, 200).blur(4).jpeg().toBuffer() })).get('a.jpg'), 300)[0],
      'avif',
    );
  });

  it('drops a format that comes out larger', async () => {
    const result = await built(
      { 'a.jpg': noise(200, 200).jpeg({ quality: 10 }).toBuffer(), 'b.jpg': noise(400, 300).jpeg().toBuffer() },
      { quality: 80 },
    );
    assert.deepEqual(formatsAt(result.get('a.jpg'), 200), ['jpg']);
    for (const { variants } of result.names.map(result.get)) {
      variants
        .slice(1)
        .forEach((later, i) =>
          assert.ok(
            later.width > variants[i].width || result.bytesOf(variants[i]).length < result.bytesOf(later).length,
          ),
        );
    }
  });

  it('has a placeholder if it is a photo, and none if it is an icon or transparent', async () => {
    const files = {
      'photo.jpg': solid(200, 150, '#286898').jpeg().toBuffer(),
      'icon.png': png(48),
      'glass.png': solid(200).ensureAlpha(0.5).png().toBuffer(),
    };
    const result = await built(files, { quality: 80 });
    assert.deepEqual(
      result.names.map((name) => result.get(name).placeholder),
      [undefined, undefined, '#286898'],
    );
    assert.match(
      (await built(files, { ...QUICKLY, placeholder: 'thumbhash' })).get('photo.jpg').placeholder,
      /^[\w+/=]{20,}$/,
    );
    for (const variant of result.get('glass.png').variants)
      assert.ok((await sharp(result.bytesOf(variant)).metadata()).hasAlpha);
  });

  it('is turned upright from all eight EXIF orientations', async () => {
    const marked = await solid(200, 140, 'blue')
      .composite([{ input: await png(60, 60, 'red'), left: 0, top: 0 }])
      .png()
      .toBuffer();
    const corners = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ];
    const result = await built(
      Object.fromEntries(
        corners.map((_, i) => [
          `${i}.jpg`,
          sharp(marked)
            .withMetadata({ orientation: i + 1 })
            .jpeg()
            .toBuffer(),
        ]),
      ),
      QUICKLY,
    );
    for (const [i, [x, y]] of corners.entries()) {
      const { width, height } = result.get(`${i}.jpg`);
      assert.deepEqual([width, height], i < 4 ? [200, 140] : [140, 200]);
      assertNear((await pixelsOf(result.bytesOf(`${i}.jpg`)))(x ? width - 10 : 10, y ? height - 10 : 10), [255, 0, 0]);
    }
  });

  it('is turned upright as a PNG too, and so is supplied artwork', async () => {
    const turned = (width) => solid(width, 20).withMetadata({ orientation: 6 }).png().toBuffer();
    const result = await built({ 'a.png': turned(200), 'b@2x.png': turned(40) });
    assert.deepEqual(
      [
        result.get('a.png').height,
        result.get('b.png').height,
        (await sharp(result.bytesOf('b.png')).metadata()).height,
      ],
      [200, 20, 40],
    );
  });

  /** Adobe RGB (1998), from its published primaries and gamma: the smallest profile that lcms takes. */
  function adobeRgbProfile() {
    const xyz = (...values) =>
      Buffer.concat([
        Buffer.from('XYZ \0\0\0\0'),
        Buffer.from(Int32Array.from(values, (value) => Math.round(value * 65536)).buffer).swap32(),
      ]);
    const curve = Buffer.from('curv\0\0\0\0\0\0\0\x01\x02\x33\0\0', 'latin1');
    const tags = Object.entries({
      wtpt: xyz(0.9642, 1, 0.8249),
      rXYZ: xyz(0.60974, 0.31111, 0.01947),
      gXYZ: xyz(0.20528, 0.62567, 0.06087),
      bXYZ: xyz(0.14919, 0.06322, 0.74457),
      rTRC: curve,
      gTRC: curve,
      bTRC: curve,
    });
    const head = Buffer.alloc(132 + tags.length * 12);
    head.write('\x02\x10\0\0mntrRGB XYZ ', 8, 'latin1');
    head.write('acsp', 36);
    tags[0][1].copy(head, 68, 8);
    head.writeUInt32BE(tags.length, 128);
    let at = head.length;
    tags.forEach(([name, data], i) => {
      head.write(name, 132 + i * 12);
      head.writeUInt32BE(at, 136 + i * 12);
      head.writeUInt32BE(data.length, 140 + i * 12);
      at += data.length;
    });
    head.writeUInt32BE(at);
    return Buffer.concat([head, ...tags.map(([, data]) => data)]);
  }

  it('keeps its colours from other spaces, depths and containers', async () => {
    const COLOR = [60, 170, 90];
    const master = () => solid(160, 160, `rgb(${COLOR})`);
    const { source } = await built({ 'adobe.icc': adobeRgbProfile(), 'a.png': png(1) });
    const files = {
      'p3.jpg': master().withIccProfile('p3').jpeg().toBuffer(),
      'adobe.jpg': master()
        .withIccProfile(source + '/adobe.icc')
        .jpeg()
        .toBuffer(),
      'cmyk.jpg': master().withIccProfile('cmyk').toColourspace('cmyk').jpeg().toBuffer(),
      'deep.png': master().toColourspace('rgb16').png().toBuffer(),
      'deep-p3.png': master().withIccProfile('p3').toColourspace('rgb16').png().toBuffer(),
      'scan.TIFF': master().tiff({ compression: 'lzw' }).toBuffer(),
      'LOUD.JPG': master().jpeg().toBuffer(),
      'really-png.jpg': master().png().toBuffer(),
      'a b, #1 100% 写真.jpg': master().jpeg().toBuffer(),
      'grey.jpg': solid(160, 160, '#808080').toColourspace('b-w').jpeg().toBuffer(),
    };
    const result = await built(files, { quality: 80 });
    assert.deepEqual([result.names, result.faults], [Object.keys(files).sort(), []]);
    for (const name of result.names) {
      for (const file of [name, result.get(name).variants[0]]) {
        const { space, icc, format } = await sharp(result.bytesOf(file)).metadata();
        assert.ok(['srgb', 'b-w'].includes(space) && !icc && format !== 'tiff', name);
        assertNear(
          (await pixelsOf(result.bytesOf(file)))(5, 5),
          name === 'grey.jpg' ? [128, 128, 128] : COLOR,
          name === 'cmyk.jpg' ? INK_TOLERANCE : 6,
        );
      }
    }
  });

  it('stays animated, with one frame’s height', async () => {
    const frames = await Promise.all(['red', 'lime', 'blue'].map((color) => png(150, 90, color)));
    const animation = () => sharp(frames, { join: { animated: true } });
    const result = await built({
      'a.gif': animation()
        .gif({ delay: [50, 200, 50] })
        .toBuffer(),
      'b.webp': animation()
        .webp({ delay: [50, 200, 50] })
        .toBuffer(),
    });
    for (const image of result.names.map(result.get)) {
      assert.deepEqual([image.width, image.height], [150, 90]);
      for (const variant of image.variants) {
        const { pages, height, delay } = await sharp(result.bytesOf(variant)).metadata();
        assert.deepEqual([pages, height, delay], [3, variant.height, [50, 200, 50]]);
      }
    }
  });
});

describe('GPS and camera data', () => {
  it('are in no output file, and supplied artwork keeps its pixels all the same', async () => {
    const tagged = (side, format) =>
      noise(side, side)
        .withExif(GPS)
        .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/">SecretCam</x:xmpmeta>')
        .toFormat(format)
        .toBuffer();
    const supplied = Object.fromEntries(
      ['jpeg', 'png', 'webp', 'avif', 'tiff'].map((format) => [`${format}@2x.${format}`, tagged(32, format)]),
    );
    const result = await built({ 'master.jpg': tagged(200, 'jpeg'), ...supplied }, { quality: 80 });
    assert.deepEqual(result.faults, []);
    for (const path of listFiles(result.out))
      assert.ok(!/SecretCam|Exif\0/.test(result.bytesOf(path).toString('latin1')), path);
    for (const [path, original] of Object.entries(supplied)) {
      assert.ok((await original).includes('SecretCam'), path);
      assert.deepEqual(
        await sharp(result.bytesOf(path.replace('@2x', '')))
          .raw()
          .toBuffer(),
        await sharp(await original)
          .raw()
          .toBuffer(),
        path,
      );
    }
  });
});
