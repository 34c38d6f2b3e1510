import sharp, { type Sharp } from 'sharp';
import { area, type Size } from '../../core/helpers/size.js';
import { open, toPixels, type Pixels } from './pixels.js';
import { ssimulacra } from './ssimulacra.js';

/** The metric takes over a second for a megapixel, so a large picture is judged by a square of this many tiles a side. */
const TILES = 3;
/** Also the least side of a picture: below it the metric lacks some of its six scales, and its scores mean nothing. */
const TILE = 128;
/** Tiles hide faults that are wider than they are. This many points go for each doubling of the area that they stand for. */
const BLIND_SPOT = 1.2;

type Corner = readonly [x: number, y: number];

/** Transparent parts are judged on grey, and a small picture beside its mirror images. */
export function forJudging(pipeline: Sharp, { width, height }: Size): Promise<Pixels> {
  const [right, bottom] = [Math.max(0, TILE - width), Math.max(0, TILE - height)];
  return toPixels(
    pipeline.flatten({ background: '#808080' }).extend({ right, bottom, extendWith: 'mirror' }).toColourspace('srgb'),
  );
}

function errorIn([x, y]: Corner, original: Pixels, copy: Pixels): number {
  let sum = 0;
  for (let row = y; row < y + TILE; row += 2) {
    const start = (row * original.width + x) * 3;
    for (let i = start; i < start + TILE * 3; i += 2) sum += (original.data[i]! - copy.data[i]!) ** 2;
  }
  return sum;
}

/** Spread evenly from the best kept to the worst, so that they stand for the whole. */
function typicalTiles(original: Pixels, copy: Pixels): Corner[] {
  const starts = (side: number): number[] => {
    const count = Math.ceil(side / TILE);
    return Array.from({ length: count }, (_, i) => Math.round((i * (side - TILE)) / (count - 1 || 1)));
  };
  const ranked = starts(original.height)
    .flatMap((y) => starts(original.width).map((x): Corner => [x, y]))
    .map((corner) => ({ corner, error: errorIn(corner, original, copy) }))
    .sort((a, b) => a.error - b.error);
  const count = TILES ** 2;
  return Array.from({ length: count }, (_, i) => ranked[Math.floor(((i + 0.7) / count) * ranked.length)]!.corner);
}

function mosaic(pixels: Pixels, corners: readonly Corner[]): Pixels {
  const side = TILES * TILE;
  const data = Buffer.alloc(side * side * 3);
  corners.forEach(([x, y], i) => {
    for (let row = 0; row < TILE; row++) {
      const from = ((y + row) * pixels.width + x) * 3;
      const to = ((Math.floor(i / TILES) * TILE + row) * side + (i % TILES) * TILE) * 3;
      pixels.data.copy(data, to, from, from + TILE * 3);
    }
  });
  return { data, width: side, height: side, channels: 3 };
}

/** How much a file looks like the pixels that it was made of, on the scale of SSIMULACRA 2. */
export async function judge(pixels: Pixels, file: Buffer): Promise<number> {
  const [original, copy] = await Promise.all([
    pixels.channels === 3 && Math.min(pixels.width, pixels.height) >= TILE ? pixels : forJudging(open(pixels), pixels),
    forJudging(sharp(file, { ignoreIcc: true, limitInputPixels: false }), pixels),
  ]);
  if (area(original) <= (TILES * TILE) ** 2) {
    return ssimulacra(original, copy);
  }
  const corners = typicalTiles(original, copy);
  const doublings = Math.log2(area(original) / (TILES * TILE) ** 2);
  return ssimulacra(mosaic(original, corners), mosaic(copy, corners)) - doublings * BLIND_SPOT;
}
