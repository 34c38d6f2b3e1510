import { MAX_SIDE } from '../limits.js';
import type { ManifestImage, Variant } from '../manifest/manifest.js';
import { area, roundSize, sameSize, scaleSize, type Size } from '../helpers/size.js';

/** How many variants are tried on the network before the base file. */
export const MAX_FALLBACKS = 8;

/** A variant within 1% of the need is enough. */
export const isEnough = (variant: Size, need: Size): boolean =>
  variant.width >= need.width * 0.99 && variant.height >= need.height * 0.99;

/** Device pixels. */
export interface PixelNeed extends Size {
  /** The same width in CSS pixels, which chooses among a vector's drawings. The two are equal by default. */
  readonly cssWidth?: number;
}

type Candidate = Size & Pick<Variant, 'drawnFor'>;

/** Whole device pixels, shrunk in proportion to what a request may ask for. */
export function toNeed(size: PixelNeed): PixelNeed {
  const need = roundSize(scaleSize(size, Math.min(1, MAX_SIDE / size.width, MAX_SIDE / size.height)));
  return size.cssWidth ? { ...need, cssWidth: Math.min(Math.round(size.cssWidth) || 1, MAX_SIDE) } : need;
}

/** A need that only a vector can meet: the one drawn for this width. */
export const vectorNeed = (cssWidth: number): PixelNeed => ({ width: MAX_SIDE, height: MAX_SIDE, cssWidth });

/** A drawing counts as a bitmap of its own size on this screen. The largest is also enough for all that is above it. */
function sizeFor(variant: Candidate, variants: readonly Candidate[], need: PixelNeed): Size {
  const { drawnFor } = variant;
  if (!drawnFor) return variant;
  const size = scaleSize(need, drawnFor / (need.cssWidth ?? need.width));
  const isLargest = !variants.some((other) => other.width === Infinity && (other.drawnFor ?? Infinity) > drawnFor);
  return isLargest && !isEnough(size, need) ? variant : size;
}

/** Best first: those that are enough from the smallest up, then the others from the largest down. */
export const rankBySize = <T extends Size>(variants: readonly T[], need: Size, sizeOf = (each: T): Size => each): T[] =>
  [...variants].sort((first, second) => {
    const a = sizeOf(first);
    const b = sizeOf(second);
    const enough = isEnough(a, need);
    if (enough !== isEnough(b, need)) return enough ? -1 : 1;
    if (area(a) === area(b)) return 0;
    return enough ? area(a) - area(b) : area(b) - area(a);
  });

/** The same for variants among which there may be an SVG's drawings. */
export const rankVariants = <T extends Candidate>(variants: readonly T[], need: PixelNeed): T[] =>
  rankBySize(variants, need, (each) => sizeFor(each, variants, need));

/** Whether a variant at hand makes the download of the best one needless. */
export function canReplace(image: ManifestImage, atHand: Candidate, best: Candidate): boolean {
  if (atHand.drawnFor !== best.drawnFor) return false;
  return image.resized ? atHand.width >= best.width && atHand.height >= best.height : sameSize(atHand, best);
}

/** A variant made in code has no URL, and is told by its size. */
export const sameVariant = (a: Variant, b?: Variant): boolean => a.url === b?.url && (a.url !== '' || sameSize(a, b));
