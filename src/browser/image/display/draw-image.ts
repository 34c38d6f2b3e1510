import { parseHint, type Hint } from '../../../core/selection/hint.js';
import { rectOf, type Rect } from '../../../core/helpers/rect.js';
import { requestSize, type Transform } from '../../../core/selection/request-size.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import { area, type Size } from '../../../core/helpers/size.js';
import { deviceScale } from '../../load/page/device-scale.js';
import { page } from '../../load/page/page.js';
import type { Context } from '../../load/pixels/tile-level.js';
import { toImage } from '../multi-resolution/base-multi-resolution-image.js';
import type { AnyImage } from '../multi-resolution/multi-resolution-image.js';
import { FEW_PIXELS } from '../multi-resolution/small-part.js';
import { sizeOf } from '../pixels/bitmap.js';
import { lastFrameOf, pixelsNow } from './arrivals.js';
import { drawTiles } from './draw-tiles.js';

export interface DrawOptions {
  hint?: Hint;
  /** Called when the variant or a tile that was missing has arrived, and once a frame at most. */
  repaint?: () => void;
  /** For `dpi-fit`; the screen's by default. `size-fit` takes the device scale from the context's transform. */
  deviceScale?: number;
  /** The context's transform, if the caller knows it. Reading it is most of this function's own cost. */
  transform?: Transform;
}

const UNSCALED = { x: 1, y: 1 };
const NO_OPTIONS: DrawOptions = {};

function rectsOf(numbers: readonly number[], count: number, image: Size): [source: Rect, destination: Rect] {
  const rectAt = (i: number): Rect => ({
    x: numbers[i]!,
    y: numbers[i + 1]!,
    width: numbers[i + 2]!,
    height: numbers[i + 3]!,
  });
  if (count === 8) return [rectAt(0), rectAt(4)];
  return [rectOf(image), count === 4 ? rectAt(0) : { ...rectAt(0), width: image.width, height: image.height }];
}

/**
 * Draws as `context.drawImage` does, in base coordinates, from the variant that the drawing needs. Returns false if
 * that variant is not at hand yet: the best one that is has been drawn, if any, and `repaint` will be called.
 */
export function drawImage(context: Context, image: AnyImage, dx: number, dy: number, options?: DrawOptions): boolean;
export function drawImage(
  context: Context,
  image: AnyImage,
  dx: number,
  dy: number,
  dw: number,
  dh: number,
  options?: DrawOptions,
): boolean;
export function drawImage(
  context: Context,
  image: AnyImage,
  sx: number,
  sy: number,
  sw: number,
  sh: number,
  dx: number,
  dy: number,
  dw: number,
  dh: number,
  options?: DrawOptions,
): boolean;
export function drawImage(context: Context, like: AnyImage, ...rest: (number | DrawOptions | undefined)[]): boolean {
  const count = typeof rest[rest.length - 1] === 'number' ? rest.length : rest.length - 1;
  if (count !== 2 && count !== 4 && count !== 8) {
    throw new TypeError(`drawImage() takes 2, 4 or 8 numbers, but got ${count}.`);
  }
  const image = toImage(like);
  const options = (rest[count] as DrawOptions | undefined) ?? NO_OPTIONS;
  const numbers = rest as number[];
  const at = count === 8 ? 4 : 0;
  const source = count === 8 ? { width: numbers[2]!, height: numbers[3]! } : image;
  const destination = count === 2 ? image : { width: numbers[at + 2]!, height: numbers[at + 3]! };

  const given = options.hint && options.hint !== 'default' ? options.hint : page.settings.hint;
  const hint = given ? parseHint(given) : 'size-fit';
  if (!hint) throw new TypeError(`"${given}" is not a hint. Use base, dpi-fit, size-fit, largest or default.`);
  const scale = hint === 'dpi-fit' && (options.deviceScale ?? deviceScale());
  const transform =
    hint === 'size-fit' || hint === 'default' ? (options.transform ?? context.getTransform()) : undefined;
  const need = requestSize({
    hint,
    base: image,
    destination,
    source,
    transform,
    deviceScale: scale ? { x: scale, y: scale } : UNSCALED,
  });
  // As on a canvas, an empty or infinite rectangle draws nothing.
  if (!(need.width > 0 && need.height > 0 && need.width < Infinity && need.height < Infinity)) return true;

  if (transform && area(need) > FEW_PIXELS) {
    const isComplete = drawTiles(context, image, need, rectsOf(numbers, count, image), options.repaint);
    if (isComplete !== undefined) return isComplete;
  }
  const variant = image.getResolutionVariant(need.width, need.height);
  const wanted = variant.bitmap ?? pixelsNow(image, variant, options.repaint);
  const bitmap = wanted ?? rankVariants(image.atHand(), need)[0]?.bitmap ?? lastFrameOf(image);
  if (bitmap && count === 8) {
    const { width, height } = sizeOf(bitmap);
    const [x, y] = [width / image.width, height / image.height];
    context.drawImage(
      bitmap,
      numbers[0]! * x,
      numbers[1]! * y,
      source.width * x,
      source.height * y,
      numbers[4]!,
      numbers[5]!,
      destination.width,
      destination.height,
    );
  } else if (bitmap) context.drawImage(bitmap, numbers[0]!, numbers[1]!, destination.width, destination.height);
  return !!wanted;
}
