import { MAX_SIDE } from './limits.js';
import type { ManifestImage } from './manifest.js';
import { area, roundSize, sameSize, scaleSize, type Size } from './size.js';

/** How many variants are tried on the network before the base file. */
export const MAX_FALLBACKS = 8;

/** A variant within 1% of the need is enough. */
export const isEnough = (variant: Size, need: Size): boolean =>
  variant.width >= need.width * 0.99 && variant.height >= need.height * 0.99;

/** Whole device pixels, shrunk in proportion to what a request may ask for. */
export const toNeed = (size: Size): Size =>
  roundSize(scaleSize(size, Math.min(1, MAX_SIDE / size.width, MAX_SIDE / size.height)));

/** Best first: those that are enough from the smallest up, then the others from the largest down. */
export const rankVariants = <T extends Size>(variants: readonly T[], need: Size): T[] =>
  [...variants].sort((a, b) => {
    const enough = isEnough(a, need);
    if (enough !== isEnough(b, need)) return enough ? -1 : 1;
    if (area(a) === area(b)) return 0;
    return enough ? area(a) - area(b) : area(b) - area(a);
  });

/** Whether a variant at hand makes the download of the best one needless. */
export const canReplace = (image: ManifestImage, atHand: Size, best: Size): boolean =>
  image.resized ? atHand.width >= best.width && atHand.height >= best.height : sameSize(atHand, best);
