import sharp, { type Sharp } from 'sharp';
import { carriedChunks, openPixels } from './open-pixels.js';
import type { SourceFile } from './source-file.js';

/** From linear Display P3 to linear sRGB. */
const TO_SRGB = [
  [1.2249, -0.2247, 0],
  [-0.042, 1.0419, 0],
  [-0.0197, -0.0786, 1.0979],
] as const;
/** In linear light. Rounding and a JPEG's noise move a saturated colour this far. */
const TOLERANCE = 0.015;
const LEAST_SHARE = 0.001;
const SAMPLE_SIDE = 200;

/** sharp's 16-bit pipeline works in Display P3. It converts a file with a profile, and only labels bare numbers. */
export const inP3 = (pipeline: Sharp): Sharp => pipeline.pipelineColourspace('rgb16').withIccProfile('p3');

const toLinear = (value: number): number =>
  value <= 10 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4;

/** Whether it has colours that sRGB cannot show. A wide profile alone does not tell. */
export async function usesWideGamut(file: SourceFile): Promise<boolean> {
  if (!file.hasProfile || file.frames > 1 || carriedChunks(file)) return false;
  const { space } = await sharp(file.read(), { limitInputPixels: false, failOn: 'error' }).metadata();
  if (space !== 'srgb' && space !== 'rgb16') return false;
  const sample = await inP3(openPixels(file))
    .resize(SAMPLE_SIDE, SAMPLE_SIDE, { fit: 'inside', withoutEnlargement: true, kernel: 'nearest' })
    .removeAlpha()
    .raw()
    .toBuffer();
  let outside = 0;
  for (let at = 0; at < sample.length; at += 3) {
    const [r, g, b] = Array.from(sample.subarray(at, at + 3), toLinear) as [number, number, number];
    if (TO_SRGB.some(([x, y, z]) => Math.abs(x * r + y * g + z * b - 0.5) > 0.5 + TOLERANCE)) outside++;
  }
  return outside > (sample.length / 3) * LEAST_SHARE;
}

/** Opens a file's pixels in Display P3 if it needs that, and otherwise in sRGB. */
export async function openerFor(file: SourceFile): Promise<() => Sharp> {
  return (await usesWideGamut(file)) ? () => inP3(openPixels(file)) : () => openPixels(file);
}
