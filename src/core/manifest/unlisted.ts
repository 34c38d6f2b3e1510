// Pictures that a manifest covers with `"unlisted": true`. Nobody knows their size, so their variants go by width alone.
import type { Size } from '../helpers/size.js';

/** Each is about a quarter more than the last. `imageHandler()` makes the same ones, so a need is rounded up only once. */
export const UNLISTED_WIDTHS = [
  64, 96, 128, 160, 200, 256, 320, 400, 500, 640, 800, 1000, 1280, 1600, 2000, 2560, 3200, 4096,
];

/** A page can read this header, though an `<img>` fetched the file. */
export const SIZE_HEADER = 'server-timing';

export const sizeHeader = ({ width, height }: Size): string => `mri;desc=${width}x${height}`;

/** The base size, from a value of that header. */
export function sizeInHeader(value: string | null | undefined): Size | undefined {
  const [, width, height] = /(?:^|, *)mri;desc=([1-9]\d*)x([1-9]\d*)/.exec(value ?? '') ?? [];
  return width ? { width: Number(width), height: Number(height) } : undefined;
}

/** A picture of unknown shape that must fill a height is taken to be this wide, so that one request nearly always does. */
export const WIDEST_USUAL_SHAPE = 16 / 9;
