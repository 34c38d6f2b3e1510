import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import sharp from 'sharp';
import { built } from '../../support/built.js';
import { ICONS, noise, png, QUICKLY, solid } from '../../support/files.js';
import { it, thoroughly } from '../../support/variations.js';

const photo = (width, height) => noise(width, height).blur(2);
const flag = (code, width = 250) => readFileSync(join(ICONS, `../svg-country-flags/png${width}px/${code}.png`));
const raw = (pipeline) => pipeline.toColourspace('srgb').ensureAlpha().raw().toBuffer();

async function assertNoHeavierStep(files) {
  const result = await built(files);
  for (const [name, source] of Object.entries(files)) {
    const { variants } = result.get(name);
    const withoutAvif = variants.filter(({ format }) => format !== 'avif');
    const withAvif = variants.filter((each) => each === variants.find(({ width }) => width === each.width));
    for (const fetched of [withAvif, withoutAvif]) {
      const steps = fetched.map((each) => ({ width: each.width, bytes: result.bytesOf(each).length }));
      assert.equal(steps.at(-1).width, result.get(name).width);
      for (const { width, bytes } of steps) {
        const limit = Math.min(source.length, ...steps.filter((each) => each.width > width).map((each) => each.bytes));
        assert.ok(bytes <= limit, `${name} at ${width} px has ${bytes} bytes, above ${limit}`);
      }
    }
  }
  assert.equal(
    result.sourceBytes,
    Object.values(files).reduce((sum, { length }) => sum + length, 0),
  );
}

describe('a large lone picture', () => {
  it('gets a ladder whatever its name says, at the base size that the name gives', async () => {
    const bytes = photo(320, 180).jpeg().toBuffer();
    const { get } = await built({ 'beach_320x180.jpg': bytes, 'hero@2x.jpg': bytes, '320/a.jpg': bytes }, QUICKLY);
    for (const [name, width] of [
      ['beach.jpg', 320],
      ['hero.jpg', 160],
      ['a.jpg', 320],
    ]) {
      assert.deepEqual(
        [get(name).width, get(name).resized, new Set(get(name).variants.map((each) => each.width)).size > 3],
        [width, true, true],
      );
    }
  });

  it('has no step that is heavier than its source or a larger step', async () => {
    await assertNoHeavierStep({ 'rough.jpg': await noise(300, 200).jpeg({ quality: 25 }).toBuffer() });
  });

  thoroughly('has none in any other format either', async () => {
    const squares = await Promise.all(
      ['red', 'lime', 'blue'].map(async (color, i) => ({
        input: await png(128, 128, color),
        left: (i % 2) * 128,
        top: (i >> 1) * 128,
      })),
    );
    const frames = await Promise.all(['red', 'lime'].map((color) => png(150, 90, color)));
    const files = {
      'four.png': await solid(256).composite(squares).png({ palette: true, colors: 4, compressionLevel: 9 }).toBuffer(),
      'flag.png': flag('mx'),
      'rough-turned.jpg': await noise(300, 200).withMetadata({ orientation: 6 }).jpeg({ quality: 40 }).toBuffer(),
      'rough.webp': await noise(300, 200).webp({ quality: 20 }).toBuffer(),
      'photo.png': await photo(300, 200).png().toBuffer(),
      'moving.gif': await sharp(frames, { join: { animated: true } })
        .gif()
        .toBuffer(),
    };
    await assertNoHeavierStep(files);
  });

  it('stays crisp at every step if it is flat art and has no AVIF, and is lossy if it is a photograph', async () => {
    const result = await built(
      { 'flag.png': flag('ki', 1000), 'photo.png': photo(300, 200).png().toBuffer() },
      { avif: false },
    );
    const worstError = async (name, variant) => {
      const wanted = await raw(
        sharp(readFileSync(join(result.source, name))).resize(variant.width, variant.height, { fit: 'fill' }),
      );
      return (await raw(sharp(result.bytesOf(variant)))).reduce(
        (most, value, i) => Math.max(most, Math.abs(value - wanted[i])),
        0,
      );
    };
    const { variants } = result.get('flag.png');
    assert.ok(variants.length > 4);
    for (const variant of variants)
      assert.ok((await worstError('flag.png', variant)) <= (variant.width === 1000 ? 0 : 40), `at ${variant.width} px`);
    const top = result.get('photo.png').variants.find(({ width }) => width === 300);
    assert.equal(result.bytesOf(top).toString('latin1', 12, 16), 'VP8 ');
  });
});

describe('a supplied photo with an EXIF turn', () => {
  it('becomes an upright JPEG of about its size', async () => {
    const turned = (side) =>
      photo(side * 2, side)
        .withMetadata({ orientation: 6 })
        .jpeg({ quality: 70 })
        .toBuffer();
    const files = { 'a.jpg': await turned(150), 'a@2x.jpg': await turned(300) };
    const result = await built(files);
    const large = result.get('a.jpg').variants[1];
    const ratio = result.bytesOf(large).length / files['a@2x.jpg'].length;
    assert.deepEqual([large.format, large.width, large.height, ratio > 0.6 && ratio <= 1.1], ['jpg', 300, 600, true]);
  });
});
