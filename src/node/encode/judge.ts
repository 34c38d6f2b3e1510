import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';
import { estimateScore } from './estimate-score.js';
import { isOpaque, open, toPixels, type Pixels } from './pixels.js';

/** Below this the metric lacks some of its six scales, and its scores mean nothing. */
const LEAST_SIDE = 128;
/** Faults in transparency show on a dark page or on a light one. */
const GROUNDS = ['#1a1a1a', '#e6e6e6'];

/** RGB on a plain ground. A small picture is set beside its mirror images. */
export function forJudging(pipeline: Sharp, { width, height }: Size, background: string): Promise<Pixels> {
  const [right, bottom] = [Math.max(0, LEAST_SIDE - width), Math.max(0, LEAST_SIDE - height)];
  return toPixels(
    pipeline.flatten({ background }).extend({ right, bottom, extendWith: 'mirror' }).toColourspace('srgb'),
  );
}

/** About how much a file looks like the pixels that it was made of, on the scale of SSIMULACRA 2. */
export async function judge(pixels: Pixels, file: Buffer, isFlat: boolean): Promise<number> {
  const copy = await toPixels(sharp(file, { ignoreIcc: true, limitInputPixels: false }));
  const scores = [];
  for (const ground of isOpaque(pixels) ? GROUNDS.slice(1) : GROUNDS) {
    const prepare = async (each: Pixels): Promise<Pixels> =>
      each.channels === 3 && Math.min(each.width, each.height) >= LEAST_SIDE
        ? each
        : forJudging(open(each), each, ground);
    scores.push(estimateScore(await prepare(pixels), await prepare(copy), isFlat));
  }
  return Math.min(...scores);
}
