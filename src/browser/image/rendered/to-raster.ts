import { roundSize } from '../../../core/helpers/size.js';
import { isPending } from '../../../core/helpers/soon.js';
import { toImage } from '../multi-resolution/base-multi-resolution-image.js';
import type { AnyImage } from '../multi-resolution/multi-resolution-image.js';
import { pixelsOfVariant } from '../multi-resolution/resolution-variant.js';
import { toImageData } from '../pixels/bitmap.js';
import { Raster, rasterOver } from './raster.js';
import { RenderedImage } from './rendered-image.js';

const ORIGIN = { x: 0, y: 0 };

/** Any image's pixels, for a caller that cannot wait. One that has no place of its own is at 0,0. */
export function toRaster(source: AnyImage): Raster {
  if (source instanceof Raster) return source;
  if (source instanceof RenderedImage) return source.getData();
  if (source instanceof ImageData) return rasterOver(source, ORIGIN);
  const image = toImage(source);
  const pixels = pixelsOfVariant(image.getResolutionVariant(image.width, image.height));
  if (!isPending(pixels)) return rasterOver(toImageData(pixels, roundSize(image)), ORIGIN);
  // The image's observers hear if that load fails.
  void Promise.allSettled([pixels]);
  throw new TypeError("The image's pixels are not at hand. Give `await getScaledInstance(image, -1, -1)` instead.");
}
