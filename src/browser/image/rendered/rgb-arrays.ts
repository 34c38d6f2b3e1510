import { assertInside, type Rect } from '../../../core/helpers/rect.js';

/** Holds `0xAARRGGBB` numbers. */
export type RgbArray = Uint32Array | Int32Array | number[];

export type GetArguments = [width: number, height: number, array?: RgbArray | null, offset?: number, scansize?: number];
export type SetArguments = [
  width: number,
  height: number,
  array: ArrayLike<number>,
  offset?: number,
  scansize?: number,
];

interface Pixels extends Rect {
  getRGB(x: number, y: number): number;
  setRGB(x: number, y: number, argb: number): void;
}

/** A negative `scansize` runs from the bottom row up. */
function assertFits(length: number, { width, height }: Rect, offset: number, scansize: number): void {
  const lastRow = offset + (height - 1) * scansize;
  const [first, end] = [Math.min(offset, lastRow), Math.max(offset, lastRow) + width];
  if (Number.isInteger(offset) && Number.isInteger(scansize) && (!width || !height || (first >= 0 && end <= length))) {
    return;
  }
  throw new RangeError(
    `${width}×${height} at offset ${offset}, with rows ${scansize} apart, needs items ${first} to ${end - 1}, but the array has ${length}.`,
  );
}

function eachPixel(
  rect: Rect,
  offset: number,
  scansize: number,
  visit: (x: number, y: number, i: number) => void,
): void {
  for (let row = 0; row < rect.height; row++) {
    for (let column = 0; column < rect.width; column++) {
      visit(rect.x + column, rect.y + row, offset + row * scansize + column);
    }
  }
}

export function readRgb(
  pixels: Pixels,
  x: number,
  y: number,
  ...[width, height, given, offset = 0, scansize = width]: GetArguments
): RgbArray {
  const rect = { x, y, width, height };
  assertInside(rect, pixels);
  const array = given ?? new Uint32Array(Math.max(0, offset + height * Math.max(scansize, width)));
  assertFits(Array.isArray(array) ? Infinity : array.length, rect, offset, scansize);
  eachPixel(rect, offset, scansize, (px, py, i) => (array[i] = pixels.getRGB(px, py)));
  return array;
}

/** Writes nothing unless all of it fits. */
export function writeRgb(
  pixels: Pixels,
  x: number,
  y: number,
  ...[width, height, array, offset = 0, scansize = width]: SetArguments
): void {
  if (typeof array?.length !== 'number') {
    throw new TypeError('setRGB() takes x, y and a colour, or x, y, width, height and an array of colours.');
  }
  const rect = { x, y, width, height };
  assertInside(rect, pixels);
  assertFits(array.length, rect, offset, scansize);
  eachPixel(rect, offset, scansize, (px, py, i) => pixels.setRGB(px, py, array[i]!));
}
