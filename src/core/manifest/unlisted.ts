// Pictures that a manifest covers with `"unlisted": true`. Nobody knows their size, so their variants go by width alone.
import type { Size } from '../helpers/size.js';
import { stepWidth } from '../selection/ladder.js';

/** From 61 to 4,457 px. `imageHandler()` makes the same steps, so a need is rounded up only once. */
export const UNLISTED_WIDTHS = /* @__PURE__ */ Array.from({ length: 32 }, (_, i) => stepWidth(i + 13));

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
