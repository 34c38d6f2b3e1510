import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { check } from 'mri-img/build';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { bmp, icns, icnsPlanes, ico } from '../../support/containers.js';
import { png, svg, writeFiles } from '../../support/files.js';

const pattern = (x, y) => [x * 5, y * 5, 77, 255];

async function rgbaOf(bytes, x, y) {
  return [...(await sharp(bytes).ensureAlpha().extract({ left: x, top: y, width: 1, height: 1 }).raw().toBuffer())];
}

const colorsOf = (result, name) =>
  Promise.all(result.get(name).variants.map((each) => rgbaOf(result.bytesOf(each), 3, 9)));

describe('a container gives a variant for each size:', () => {
  it('ICO, in its most colours, with the file itself under the name', async () => {
    const file = ico([
      { side: 16, bits: 24, colorAt: () => [0, 0, 0] },
      { side: 16, bits: 32, colorAt: pattern },
      { side: 32, bits: 24, colorAt: pattern },
      { side: 256, png: await png(256, 256, 'lime') },
    ]);
    const result = await built({ 'favicon.ico': file });
    assert.deepEqual([result.widths('favicon.ico'), result.faults], [[16, [16, 32, 256]], []]);
    assert.deepEqual(await colorsOf(result, 'favicon.ico'), [pattern(3, 9), pattern(3, 9), [0, 255, 0, 255]]);
    assert.deepEqual([result.bytesOf('favicon.ico'), (await check(result.out)).errors], [file, []]);
  });

  it('ICNS, old and new, and says what it cannot read', async () => {
    const result = await built({
      'app.icns': icns({
        is32: icnsPlanes(16, [10, 20, 30]),
        s8mk: Buffer.alloc(256, 128),
        ic05: Buffer.concat([Buffer.from('ARGB'), icnsPlanes(32, [255, 40, 50, 60])]),
        ic07: await png(128, 128, 'lime'),
        ic13: await png(256, 256, 'blue'),
        ic09: Buffer.from('\0\0\0\x0cjP  '),
        info: Buffer.from('bplist'),
      }),
    });
    assert.deepEqual(
      [result.widths('app.icns'), result.faults],
      [[16, [16, 32, 128, 256]], ['source-unsupported app.icns']],
    );
    assert.deepEqual(await colorsOf(result, 'app.icns'), [
      [10, 20, 30, 128],
      [40, 50, 60, 255],
      [0, 255, 0, 255],
      [0, 0, 255, 255],
    ]);
  });

  it('an iconset', async () => {
    const sides = { '16x16': 16, '16x16@2x': 32, '32x32': 32, '32x32@2x': 64 };
    const result = await built(
      Object.fromEntries(Object.entries(sides).map(([name, side]) => [`App.iconset/icon_${name}.png`, png(side)])),
    );
    assert.deepEqual(
      [result.names, result.widths('App.iconset/icon.png'), result.faults],
      [['App.iconset/icon.png'], [16, [16, 32, 64]], []],
    );
  });

  it('an imageset, whatever its files are called', async () => {
    const images = [
      { idiom: 'universal', scale: '1x' },
      { idiom: 'universal', scale: '2x', filename: 'Group 7.png' },
      { idiom: ' Universal', scale: '3x', filename: 'final.png', 'compression-type': 'lossless' },
      {
        idiom: 'universal',
        scale: '2x',
        filename: 'night.png',
        appearances: [{ appearance: 'luminosity', value: 'dark' }],
      },
    ];
    const result = await built({
      'Logo.imageset/Contents.json': '\ufeff' + JSON.stringify({ images }),
      'Logo.imageset/Group 7.png': png(20),
      'Logo.imageset/final.png': png(30),
      'Logo.imageset/night.png': png(20, 20, 'black'),
      'Bad.imageset/Contents.json': '{',
      'Bad.imageset/a.png': png(5),
    });
    assert.deepEqual(['Logo.png', 'Logo_dark.png', 'Bad.imageset/a.png'].map(result.widths), [
      [10, [20, 30]],
      [10, [20]],
      [5, [5]],
    ]);
    assert.deepEqual(result.faults, [
      'source-unreadable Bad.imageset/Contents.json',
      'ungrouped Logo.imageset/night.png',
    ]);
  });
});

describe('other formats', () => {
  it('BMP is read, with and without alpha, and SVGZ', async () => {
    const result = await built({
      'a.bmp': bmp(7, 12, pattern),
      'b.BMP': bmp(7, 12, (x, y) => [...pattern(x, y).slice(0, 3), 0], 32),
      'c.svgz': gzipSync(svg(20)),
    });
    assert.deepEqual(
      [await colorsOf(result, 'a.bmp'), await colorsOf(result, 'b.BMP')],
      [[pattern(3, 9)], [pattern(3, 9)]],
    );
    assert.deepEqual(
      [result.widths('c.svgz'), String(result.bytesOf(result.get('c.svgz').variants[0]))],
      [[20, [Infinity]], svg(20)],
    );
  });

  it('each is named when it is cut short, or too large', async () => {
    const whole = {
      'a.bmp': bmp(7, 12, pattern),
      'b.ico': ico([{ side: 16, png: await png(16) }]),
      'c.icns': icns({ ic07: await png(16) }),
      'd.svgz': gzipSync(svg(20)),
    };
    const cut = Object.entries(whole).map(([name, bytes]) => [name, bytes.subarray(0, -30)]);
    const result = await built(
      { ...Object.fromEntries(cut), 'e.bmp': bmp(40, 40, pattern), 'ok.png': png(4) },
      { maxPixels: 1000 },
    );
    assert.deepEqual(
      [result.names, result.faults],
      [['ok.png'], [...Object.keys(whole).map((name) => 'source-unreadable ' + name), 'limit e.bmp']],
    );
  });
});

describe('an SVG that no browser can show', () => {
  const BAD = {
    'bare.svg': ['<svg viewBox="0 0 9 9"/>', /Add xmlns=/],
    'entity.svg': [
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">\n<text>&nbsp;</text></svg>',
      /entity, in line 2.*&#160;/,
    ],
    'prefix.svg': [
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><use xlink:href="#a"/></svg>',
      /prefix.*xlink/,
    ],
  };
  const files = Object.fromEntries(Object.entries(BAD).map(([name, [text]]) => [name, text]));

  it('is named by build and by check, with the cause', async () => {
    const images = Object.fromEntries(
      Object.keys(BAD).map((url) => [url, { width: 9, height: 9, variants: [{ url }] }]),
    );
    const folder = await writeFiles({ ...files, 'mri-manifest.json': JSON.stringify({ version: 1, images }) });
    for (const { errors } of [await built(files), await check(folder)]) {
      assert.deepEqual(
        errors.map(({ file }) => file),
        Object.keys(BAD),
      );
      for (const { file, message } of errors) assert.match(message, BAD[file][1]);
    }
  });
});
