// Builds and judges one picture in a process of its own, since the metric holds its thread: node quality-job.mjs <file>
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { open, toPixels } from '../dist/src/node/encode/pixels.js';
import { atWidth, ladder } from '../dist/src/core/selection/ladder.js';
import { rankVariants } from '../dist/src/core/selection/resolve.js';
import { built } from '../test/support/built.js';
import { ROOT } from '../test/support/files.js';
import { scoreOf } from '../test/support/ssimulacra.js';

// The sharp in this folder is eleventy-img's, which cannot decode 10 bits.
const sharp = createRequire(ROOT)('sharp');

const [path, kind] = process.argv.slice(2);
const source = readFileSync(path);
const result = await built({ [basename(path)]: source });
const image = result.get(result.names[0]);

const master = await toPixels(sharp(source));
const resized = ({ width, height }) => open(master).resize(width, height, { fit: 'fill' });

/** Bytes grow about exponentially with the score, so the two qualities around it give the weight between them. */
async function webpOfScore(size, wanted) {
  const at = async (quality) => {
    const file = await resized(size).webp({ quality }).toBuffer();
    return { quality, bytes: file.length, score: await scoreOf(source, file) };
  };
  const usual = await at(80);
  const step = usual.score < wanted ? 6 : -15;
  let [a, b] = [usual, await at(80 + step)];
  while ((b.score - wanted) * step < 0 && b.quality + step > 0 && b.quality + step <= 100)
    [a, b] = [b, await at(b.quality + step)];
  const share = Math.min(1, (wanted - a.score) / (b.score - a.score));
  return { sameScore: a.bytes * (b.bytes / a.bytes) ** share, usual: usual.bytes };
}

const scores = new Map();
for (const variant of image.variants) {
  // By default, of the files above a megapixel only those that are picked below and the top step's are judged.
  const isLarge = variant.width * variant.height > 1e6 && variant.width < image.width;
  if (process.env.EVERY_VARIANT || !isLarge) scores.set(variant, await scoreOf(source, result.bytesOf(variant)));
}

/** With no AVIF, flat art has a lossless file at each step. */
const lossless = kind === 'photo' ? undefined : await built(result.source, { avif: false });
const losslessBytes = (need) => lossless.bytesOf(rankVariants(lossless.get(result.names[0]).variants, need)[0]).length;

const picks = [];
const widths =
  kind === 'photo'
    ? [400, 800, 1600]
    : ladder(image)
        .slice(-6, -1)
        .map(({ width }) => width);
for (const width of widths) {
  const [variant] = rankVariants(image.variants, atWidth(image, width));
  if (!scores.has(variant)) scores.set(variant, await scoreOf(source, result.bytesOf(variant)));
  const pick = { width, bytes: result.bytesOf(variant).length, score: scores.get(variant) };
  picks.push({
    ...pick,
    ...(lossless ? { usual: losslessBytes(atWidth(image, width)) } : await webpOfScore(variant, pick.score)),
  });
}
const all = [...scores].map(([{ width, format }, value]) => ({ width, format, score: value }));
console.log(JSON.stringify({ picks, all, seconds: result.milliseconds / 1000, files: image.variants.length }));
