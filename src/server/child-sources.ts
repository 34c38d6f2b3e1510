import type { ManifestImage } from '../core/manifest.js';
import { namesView } from '../core/names.js';
import { rankVariants, vectorNeed } from '../core/resolve.js';
import { srcsetOf } from '../core/srcset.js';

/** The image's own width, or the viewport's where that is less. */
export const defaultSizes = (width: number): string => `(max-width: ${width}px) 100vw, ${width}px`;

/** The `srcset` of the `<img>` inside an element that is `width` wide. `write` gives a URL as the page is to hold it. */
export function childSrcset(image: ManifestImage, url: string, width: number, write: (url: string) => string): string {
  // A `srcset` cannot choose among drawings, so it gets the one for this size.
  const vector = rankVariants(
    image.variants.filter((each) => each.width === Infinity),
    vectorNeed(width),
  ).slice(0, 1);
  const bitmaps = namesView(url) && vector.length ? [] : image.variants.filter((each) => each.width < Infinity);
  const { hash } = new URL(url);
  const variants = [...bitmaps, ...vector].map((each) => ({ ...each, url: write(each.url) + hash }));
  return srcsetOf({ ...image, variants });
}
