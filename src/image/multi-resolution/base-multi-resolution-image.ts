import { isDrawable } from '../../core/size.js';
import { sizeOf, toBitmap, type Bitmap } from '../pixels/bitmap.js';
import { MultiResolutionImage, type ImageOptions } from './multi-resolution-image.js';
import type { ResolutionVariant } from './resolution-variant.js';

function toVariant(pixels: Bitmap | ImageData | null | undefined, index: number): ResolutionVariant {
  if (!pixels) throw new TypeError(`Variant ${index} is ${pixels}. Every entry must be an image.`);
  const { width, height } = sizeOf(pixels);
  if (!isDrawable({ width, height })) {
    throw new TypeError(`Variant ${index} has no size. Give a loaded image, a canvas or pixels.`);
  }
  const bitmap = toBitmap(pixels);
  return Object.freeze({
    width,
    height,
    url: 'currentSrc' in bitmap ? bitmap.currentSrc : '',
    bitmap,
    load: () => Promise.resolve(bitmap),
  });
}

/** An image from bitmaps that the caller has. List them smallest first: the first that is large enough is chosen. */
export class BaseMultiResolutionImage extends MultiResolutionImage {
  readonly #variants: readonly ResolutionVariant[];

  constructor(bitmaps: readonly (Bitmap | ImageData)[], baseIndex = 0, options?: ImageOptions) {
    if (!bitmaps?.length) throw new RangeError('The list of variants is empty. Give at least one.');
    const variants = Array.from(bitmaps, toVariant);
    const base = Number.isInteger(baseIndex) ? variants[baseIndex] : undefined;
    if (!base) throw new RangeError(`The base index must be from 0 to ${variants.length - 1}, but is ${baseIndex}.`);
    super(base, options);
    this.#variants = Object.freeze(variants);
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#variants;
  }
}
