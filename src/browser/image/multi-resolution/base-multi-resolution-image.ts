import { isDrawable } from '../../../core/helpers/size.js';
import { sizeOf, toBitmap, type Bitmap } from '../pixels/bitmap.js';
import { MultiResolutionImage, type AnyImage, type ImageLike, type ImageOptions } from './multi-resolution-image.js';
import type { ResolutionVariant } from './resolution-variant.js';

const isImageLike = (image: unknown): image is ImageLike =>
  typeof (image as ImageLike | null | undefined)?.toMultiResolutionImage === 'function';

function toVariant(pixels: Bitmap | ImageData | null | undefined, index: number): ResolutionVariant {
  if (!pixels) throw new TypeError(`Variant ${index} is ${pixels}. Every entry must be an image.`);
  const { width, height } = sizeOf(Object(pixels) as Bitmap);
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

/**
 * An image from others that the caller has, each at its base size. List them smallest first: the first that is large
 * enough is chosen.
 */
export class BaseMultiResolutionImage extends MultiResolutionImage {
  readonly #variants: readonly ResolutionVariant[];
  /** Those of them that may change. */
  readonly #images: readonly MultiResolutionImage[];

  constructor(bitmaps: readonly AnyImage[], baseIndex = 0, options?: ImageOptions) {
    if (!bitmaps?.length) throw new RangeError('The list of variants is empty. Give at least one.');
    const images = Array.from(bitmaps, (each) => (isImageLike(each) ? each.toMultiResolutionImage() : undefined));
    const variants = images.map(
      (image, i) => image?.getResolutionVariant(image.width, image.height) ?? toVariant(bitmaps[i] as Bitmap, i),
    );
    const base = Number.isInteger(baseIndex) ? variants[baseIndex] : undefined;
    if (!base) throw new RangeError(`The base index must be from 0 to ${variants.length - 1}, but is ${baseIndex}.`);
    super(images[baseIndex] ?? base, {
      ...options,
      properties: { ...images[baseIndex]?.properties, ...options?.properties },
    });
    this.#variants = Object.freeze(variants);
    this.#images = images.filter((image) => !!image);
  }

  override get isDynamic(): boolean {
    return this.#images.some(({ isDynamic }) => isDynamic);
  }

  /** @internal */
  override get revision(): number {
    return this.#images.reduce((sum, { revision }) => sum + revision, super.revision);
  }

  /** @internal */
  override watchChanges(changed: () => void): () => void {
    const stops = [super.watchChanges(changed), ...this.#images.map((image) => image.watchChanges(() => changed()))];
    return () => stops.forEach((stop) => stop());
  }

  override flush(): void {
    for (const image of this.#images) image.flush();
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#variants;
  }
}

export function toImage(image: AnyImage): MultiResolutionImage {
  if (isImageLike(image)) return image.toMultiResolutionImage();
  if (typeof image?.width !== 'number') {
    throw new TypeError('A source must be an image from mri-img/image, a bitmap, a canvas or an ImageData.');
  }
  return new BaseMultiResolutionImage([image]);
}
