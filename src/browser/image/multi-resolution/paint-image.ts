import type { Size } from '../../../core/helpers/size.js';
import { whenReady, type Soon } from '../../../core/helpers/soon.js';
import { blankContext, type Bitmap } from '../pixels/bitmap.js';
import type { MultiResolutionImage } from './multi-resolution-image.js';
import { OnDemandImage, type OnDemandOptions } from './on-demand-image.js';

/** `context` is blank, `size` pixels large, and scaled so that the painter draws in base coordinates. */
export type Painter = (context: OffscreenCanvasRenderingContext2D, size: Size) => unknown;

class PaintedImage extends OnDemandImage {
  readonly #paint: Painter;

  constructor(base: Size, paint: Painter, options?: OnDemandOptions) {
    super(base, options);
    this.#paint = paint;
  }

  protected make(size: Size): Soon<Bitmap> {
    const context = blankContext(size);
    context.scale(size.width / this.width, size.height / this.height);
    return whenReady(this.#paint(context, size), () => context.canvas.transferToImageBitmap());
  }
}

/** An image that is painted on demand, at the exact size asked for. The painter may be asynchronous. */
export function paintImage(
  width: number,
  height: number,
  paint: Painter,
  options?: OnDemandOptions,
): MultiResolutionImage {
  if (typeof paint !== 'function') {
    throw new TypeError('paintImage() takes a width, a height and a function that paints.');
  }
  return new PaintedImage({ width, height }, paint, options);
}
