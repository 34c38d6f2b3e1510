import { isPending } from '../../../core/helpers/soon.js';
import type { MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { pixelsOfVariant, type ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import type { Bitmap } from '../pixels/bitmap.js';
import { onceAFrame } from '../pixels/once-a-frame.js';

/** How long a variant that has arrived, or failed, is remembered here. */
export const GRACE_MS = 1000;

interface Arrival {
  readonly repaints: Set<() => void>;
  readonly revision: number;
  bitmap?: Bitmap;
}

/**
 * Loads that drawings have started. An arrival is held until its repaint has had time to use it: it may be dynamic, or
 * a full cache may have dropped it again, and either would make repaints go round for ever.
 */
const arrivals = new WeakMap<ResolutionVariant, Arrival>();
const lastFrames = new WeakMap<MultiResolutionImage, Bitmap>();

/** For an image that changes faster than it can be made: the latest pixels that it has given. */
export const lastFrameOf = (image: MultiResolutionImage): Bitmap | undefined => lastFrames.get(image);

function expectArrival(image: MultiResolutionImage, variant: ResolutionVariant, pixels: Promise<Bitmap>): Arrival {
  const arrival: Arrival = { repaints: new Set(), revision: image.revision };
  const forgetLater = (): unknown =>
    setTimeout(() => {
      if (arrivals.get(variant) === arrival) arrivals.delete(variant);
    }, GRACE_MS);
  arrivals.set(variant, arrival);
  // The image's observers hear of a failure.
  void pixels.then((bitmap) => {
    arrival.bitmap = bitmap;
    if (image.isDynamic || image.revision !== arrival.revision || lastFrames.has(image)) lastFrames.set(image, bitmap);
    forgetLater();
    for (const repaint of arrival.repaints) onceAFrame(repaint);
  }, forgetLater);
  return arrival;
}

/** A variant's pixels, if they are there or can be made at once. Otherwise `repaint` is called when they have come. */
export function pixelsNow(
  image: MultiResolutionImage,
  variant: ResolutionVariant,
  repaint?: () => void,
): Bitmap | undefined {
  let arrival = arrivals.get(variant);
  if (!arrival || arrival.revision !== image.revision) {
    const pixels = pixelsOfVariant(variant);
    if (!isPending(pixels)) return pixels;
    arrival = expectArrival(image, variant, pixels);
  }
  if (!arrival.bitmap && repaint) arrival.repaints.add(repaint);
  if (arrival.bitmap && image.isDynamic) arrivals.delete(variant);
  return arrival.bitmap;
}
