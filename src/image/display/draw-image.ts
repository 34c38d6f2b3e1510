import { parseHint, type Hint } from '../../core/hint.js';
import { memo } from '../../core/memo.js';
import { requestSize, type Transform } from '../../core/request-size.js';
import { rankVariants } from '../../core/resolve.js';
import { deviceScale } from '../../delivery/page/device-scale.js';
import { page } from '../../delivery/page/page.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import type { ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import { sizeOf, type Bitmap } from '../pixels/bitmap.js';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

export interface DrawOptions {
  hint?: Hint;
  /** Called when the variant that was missing has arrived. */
  repaint?: () => void;
  /** For `dpi-fit`; the screen's by default. `size-fit` takes the device scale from the context's transform. */
  deviceScale?: number;
  /** The context's transform, if the caller knows it. Reading it is most of this function's own cost. */
  transform?: Transform;
}

/** How long a variant that has arrived, or failed, is remembered here. */
const GRACE_MS = 1000;
const UNSCALED = { x: 1, y: 1 };
const NO_OPTIONS: DrawOptions = {};

/**
 * Loads that drawings have started. An arrival is held until its repaint has had time to use it: it may be dynamic, or
 * a full cache may have dropped it again, and either would make repaints go round for ever.
 */
const arrivals = new WeakMap<
  ResolutionVariant,
  { readonly repaints: Set<() => void>; bitmap?: Bitmap; revision: number }
>();
const lastFrames = new WeakMap<MultiResolutionImage, Bitmap>();

function arrived(image: MultiResolutionImage, variant: ResolutionVariant, repaint?: () => void): Bitmap | undefined {
  if (arrivals.get(variant)?.revision !== image.revision) arrivals.delete(variant);
  const arrival = memo(arrivals, variant, () => {
    const created = {
      repaints: new Set<() => void>(),
      bitmap: undefined as Bitmap | undefined,
      revision: image.revision,
    };
    const forgetLater = (): unknown =>
      setTimeout(() => {
        if (arrivals.get(variant) === created) arrivals.delete(variant);
      }, GRACE_MS);
    // The image's observers hear of a failure.
    variant
      .load()
      .then((bitmap) => {
        created.bitmap = bitmap;
        forgetLater();
        for (const each of created.repaints) each();
      }, forgetLater)
      .catch(reportError);
    return created;
  });
  if (!arrival.bitmap && repaint) arrival.repaints.add(repaint);
  if (arrival.bitmap && image.isDynamic) {
    arrivals.delete(variant);
    lastFrames.set(image, arrival.bitmap);
  }
  return arrival.bitmap;
}

/**
 * Draws as `context.drawImage` does, in base coordinates, from the variant that the drawing needs. Returns false if
 * that variant is not at hand yet: the best one that is has been drawn, if any, and `repaint` will be called.
 */
export function drawImage(context: Context, image: ImageLike, dx: number, dy: number, options?: DrawOptions): boolean;
export function drawImage(
  context: Context,
  image: ImageLike,
  dx: number,
  dy: number,
  dw: number,
  dh: number,
  options?: DrawOptions,
): boolean;
export function drawImage(
  context: Context,
  image: ImageLike,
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
export function drawImage(context: Context, like: ImageLike, ...rest: (number | DrawOptions | undefined)[]): boolean {
  const count = typeof rest[rest.length - 1] === 'number' ? rest.length : rest.length - 1;
  if (count !== 2 && count !== 4 && count !== 8) {
    throw new TypeError(`drawImage() takes 2, 4 or 8 numbers, but got ${count}.`);
  }
  const image = like.toMultiResolutionImage();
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

  const variant = image.getResolutionVariant(need.width, need.height);
  const wanted = variant.bitmap ?? arrived(image, variant, options.repaint);
  const bitmap = wanted ?? rankVariants(image.atHand(), need)[0]?.bitmap ?? lastFrames.get(image);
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
