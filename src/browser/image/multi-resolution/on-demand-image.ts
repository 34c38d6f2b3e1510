import { memo } from '../../../core/helpers/memo.js';
import { area, scaleSize, type Size } from '../../../core/helpers/size.js';
import type { Soon } from '../../../core/helpers/soon.js';
import type { Bitmap } from '../pixels/bitmap.js';
import { roundUp } from '../../../core/helpers/rect.js';
import { MultiResolutionImage, type ImageOptions } from './multi-resolution-image.js';
import { LazyVariant, type ResolutionVariant } from './resolution-variant.js';

/** The largest canvas that every engine makes. */
const MAX_SIDE = 16_384;
export const MAX_AREA = 4096 * 4096;
const MAX_IDLE_HANDLES = 64;

export interface OnDemandOptions extends ImageOptions {
  /** What `getResolutionVariants()` lists, and the `largest` hint picks from. The base size by default. */
  sizes?: readonly Size[];
}

/** An image that makes each variant at exactly the size asked for, rounded up. */
export abstract class OnDemandImage extends MultiResolutionImage {
  readonly #sizes: readonly Size[];
  readonly #variants = new Map<number, LazyVariant>();

  constructor(base: Size, options: OnDemandOptions = {}) {
    super(base, options);
    this.#sizes = options.sizes ?? [base];
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return Object.freeze(this.#sizes.map(({ width, height }) => this.variantOf(width, height)));
  }

  protected override choose(width: number, height: number): ResolutionVariant {
    return width === Number.MAX_VALUE ? this.getResolutionVariants().at(-1)! : this.variantOf(width, height);
  }

  protected variantOf(width: number, height: number): ResolutionVariant {
    const asked = { width, height };
    const fitted = scaleSize(
      asked,
      Math.min(1, MAX_SIDE / width, MAX_SIDE / height, Math.sqrt(MAX_AREA / area(asked))),
    );
    const size = { width: roundUp(fitted.width) || 1, height: roundUp(fitted.height) || 1 };
    return memo(this.#variants, size.width * (MAX_SIDE + 1) + size.height, () => {
      if (this.#variants.size > MAX_IDLE_HANDLES) {
        for (const [key, { isIdle }] of this.#variants) if (isIdle) this.#variants.delete(key);
      }
      return new LazyVariant(this, size, () => this.make(size));
    });
  }

  protected abstract make(size: Size): Soon<Bitmap | ImageData>;
}
