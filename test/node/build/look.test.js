import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { openManifest, rewriteSite } from 'mri-img/server';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { ICONS, listFiles, noise, solid, tempFolder, writeFiles } from '../../support/files.js';
import { scoreOf } from '../../support/ssimulacra.js';

const wood = noise(280, 180).blur(1.2).modulate({ saturation: 0.2 }).jpeg({ quality: 98 }).toBuffer();
const sky = noise(14, 9).resize(280, 180).blur(12).jpeg({ quality: 98 }).toBuffer();
const drawing = readFileSync(join(ICONS, '../svg-country-flags/png250px/ec.png'));

const formatsOf = ({ variants }) => [...new Set(variants.map(({ format }) => format))].sort();
const widthsIn = ({ variants }, wanted) => variants.filter(({ format }) => format === wanted).map(({ width }) => width);

const scores = (result, name) =>
  Promise.all(result.get(name).variants.map((variant) => scoreOf(join(result.source, name), result.bytesOf(variant))));

describe('with no options', async () => {
  const files = { 'wood.jpg': wood, 'sky.jpg': sky, 'drawing.png': drawing };
  const result = await built(files);

  it('a photograph has AVIF at every step, WebP at every fourth, and one JPEG', () => {
    const image = result.get('wood.jpg');
    const large = (...formats) => formats.flatMap((format) => widthsIn(image, format));
    assert.deepEqual(large('avif'), [123, 160, 213, 280]);
    assert.deepEqual([[...new Set(large('webp', 'jpg'))], large('jpg')], [[160, 280], [280]]);
  });

  it('every variant of a photograph scores 70 or more, and of a drawing 80', async () => {
    for (const [name, least] of [
      ['wood.jpg', 70],
      ['sky.jpg', 70],
      ['drawing.png', 80],
    ]) {
      const all = await scores(result, name);
      assert.ok(Math.min(...all) >= least, `${name}: ${all.map(Math.round)}`);
    }
  });

  it('a smooth picture gets fewer bytes than one quality for all would give it', async () => {
    const top = (each) => each.bytesOf(each.get('sky.jpg').variants.findLast(({ format }) => format === 'avif')).length;
    assert.ok(top(result) < top(await built({ 'sky.jpg': sky }, { quality: 95 })));
  });

  it('a resized drawing is lighter than without loss, and its own size has every pixel', async () => {
    const lossless = await built({ 'drawing.png': drawing }, { avif: false });
    const at = (each, width) => each.bytesOf(each.get('drawing.png').variants.find((one) => one.width === width));
    const { width } = lossless.get('drawing.png').variants[1];
    assert.ok(at(result, width).length < at(lossless, width).length * 0.8);
    assert.deepEqual(
      await sharp(at(result, 250)).removeAlpha().raw().toBuffer(),
      await sharp(drawing).removeAlpha().raw().toBuffer(),
    );
  });

  it('the same source gives the same bytes', async () => {
    const names = ({ variants }) => variants.map(({ url }) => url.split('/').at(-1));
    assert.deepEqual(names((await built({ 'wood.jpg': wood })).get('wood.jpg')), names(result.get('wood.jpg')));
  });

  it('server markup and html offer the AVIF in a <source>, and never in a bare srcset', async () => {
    const offered = /<picture[^>]*><source[^>]* type="image\/avif"[^>]*><img(?![^>]*\.avif)[^>]*\.webp/;
    const images = await openManifest(result.manifest, '/mri-manifest.json');
    assert.match(images.render({ src: '/wood.jpg', alt: '' }), offered);
    assert.match(images.render({ src: '/wood.jpg', alt: '', avif: false }), /^<mri-img[^>]*><img(?![^>]*\.avif)/);
    assert.match(
      images.render({ src: '/wood.jpg', alt: '' }),
      RegExp(`<img[^>]*background:${result.get('wood.jpg').placeholder}`),
    );
    await writeFiles({ 'index.html': '<!doctype html><mri-img src="wood.jpg" alt=""></mri-img>' }, result.out);
    await rewriteSite(result.out);
    assert.match(result.bytesOf('index.html').toString(), offered);
    assert.equal((await rewriteSite(result.out)).changed, 0);
  });
});

describe('options', () => {
  it('avif: false gives WebP at every step, and no AVIF even from an AVIF master', async () => {
    const avif = sharp(await wood)
      .avif({ effort: 0 })
      .toBuffer();
    const { get } = await built({ 'a.jpg': wood, 'b.avif': avif }, { avif: false, quality: 80 });
    for (const name of ['a.jpg', 'b.avif']) {
      assert.deepEqual(
        [formatsOf(get(name)), widthsIn(get(name), 'webp').slice(-3)],
        [
          ['jpg', 'webp'],
          [160, 213, 280],
        ],
      );
    }
  });

  it('a given quality is the encoders’ own number', async () => {
    const { get, bytesOf } = await built({ 'a.jpg': wood }, { quality: 64 });
    const pixels = sharp(
      await sharp(await wood)
        .raw()
        .toBuffer(),
      { raw: { width: 280, height: 180, channels: 3 } },
    );
    const expected = [pixels.clone().avif({ quality: 40, effort: 3 }), pixels.clone().jpeg({ quality: 64 })];
    assert.deepEqual(
      get('a.jpg').variants.slice(-2).map(bytesOf),
      await Promise.all(expected.map((each) => each.toBuffer())),
    );
    const webp = await built({ 'a.jpg': wood }, { quality: 64, avif: false });
    assert.deepEqual(webp.bytesOf(webp.get('a.jpg').variants.at(-2)), await pixels.webp({ quality: 64 }).toBuffer());
  });
});

describe('a wide gamut', () => {
  const GREEN = [30, 225, 60];
  /** These numbers, labelled as Display P3. */
  const wide = (width) => solid(width, width, `rgb(${GREEN})`).pipelineColourspace('rgb16').withIccProfile('p3');

  it('is kept in photographs, flat art, turned artwork and filled scales', async () => {
    const result = await built(
      {
        'photo.jpg': wide(160).jpeg({ quality: 100 }).toBuffer(),
        'flat.png': wide(160).png().toBuffer(),
        'turned@2x.png': sharp(await wide(40).png().toBuffer())
          .keepIccProfile()
          .withExif({ IFD0: { Orientation: '6' } })
          .png()
          .toBuffer(),
      },
      { fill: true },
    );
    for (const name of result.names) {
      for (const variant of result.get(name).variants) {
        const file = result.bytesOf(variant);
        const numbers = [...(await sharp(file, { ignoreIcc: true }).raw().toBuffer()).subarray(0, 3)];
        const isKept =
          (await sharp(file).metadata()).icc && numbers.every((value, i) => Math.abs(value - GREEN[i]) < 6);
        assert.ok(isKept, `${name} at ${variant.width} px as ${variant.format} is ${numbers}`);
      }
    }
  });
});

describe('an HDR gain map', () => {
  const hdr = (width) =>
    noise(width, width)
      .withExif({ IFD0: { Make: 'SecretCam' } })
      .withGainMap()
      .jpeg()
      .toBuffer();

  it('is in every step of a lone JPEG, without the camera’s data', async () => {
    const { get, bytesOf, faults } = await built({ 'a.jpg': hdr(200) });
    assert.deepEqual([faults, formatsOf(get('a.jpg')), get('a.jpg').variants.length > 3], [[], ['jpg'], true]);
    for (const file of get('a.jpg').variants.map(bytesOf)) {
      assert.ok((await sharp(file).metadata()).gainMap && !file.includes('SecretCam'));
    }
  });

  it('is kept in supplied artwork, and reported where it is dropped, on a rebuild too', async () => {
    const apple = noise(140, 140)
      .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/">HDRGainMapVersion</x:xmpmeta>')
      .jpeg()
      .toBuffer();
    const first = await built({ 'apple.jpg': apple, 'set@2x.jpg': hdr(64) }, { quality: 80 });
    const kept = first.bytesOf('set.jpg');
    assert.ok((await sharp(kept).metadata()).gainMap && !kept.includes('SecretCam'));
    for (const { warnings } of [first, await built(first.source, { out: first.out, quality: 80 })]) {
      assert.deepEqual(
        warnings.map(({ file, message }) => [file, /gain map was dropped/.test(message)]),
        [['apple.jpg', true]],
      );
    }
  });
});

describe('a build that is interrupted', () => {
  it('has told the time left, and resumes with its finished picture', async () => {
    const source = await writeFiles({ 'a.jpg': noise(140, 90).jpeg().toBuffer(), 'b.jpg': wood });
    const [cache, stopped] = [tempFolder(), tempFolder()];
    let atStop;
    function onProgress(progress) {
      if (!progress.done || atStop) return;
      atStop = progress;
      cpSync(cache, stopped, { recursive: true });
    }
    const whole = await built(source, { cache, quality: 80, onProgress });
    assert.deepEqual(Object.keys(atStop), ['done', 'total', 'secondsLeft']);

    // A note in the cache's entry survives only if the picture is not made again.
    const [index] = listFiles(stopped).filter((path) => path.endsWith('.json'));
    const text = readFileSync(join(stopped, index), 'utf8');
    await writeFiles({ [index]: text.replace(/"placeholder":"#\w+"/, '"placeholder":"#123456"') }, stopped);
    const resumed = await built(source, { cache: stopped, quality: 80 });
    assert.match(readFileSync(resumed.manifest, 'utf8'), /#123456/);
    assert.deepEqual(listFiles(resumed.out), listFiles(whole.out));
  });
});
