import { cssUrl } from '../../core/helpers/css-url.js';
import { atWidth } from '../../core/selection/ladder.js';
import type { ManifestImage, Variant } from '../../core/manifest/manifest.js';
import { maskStyle } from '../../core/appearance/mask-style.js';
import { namesView } from '../../core/protocol/names.js';
import { rankVariants, vectorNeed } from '../../core/selection/resolve.js';
import { srcsetOf } from '../../core/selection/srcset.js';
import type { Attributes } from './html.js';

const DENSITIES = [1, 1.5, 2, 3];

/** The image's own width, or the viewport's where that is less. */
export const defaultSizes = (width: number): string => `(max-width: ${width}px) 100vw, ${width}px`;

/** Gives a URL as the page is to hold it. */
type Write = (url: string) => string;

function filesFor(image: ManifestImage, url: string, width: number, write: Write): Variant[] {
  // A `srcset` cannot choose among drawings, so it gets the one for this size.
  const vector = rankVariants(
    image.variants.filter((each) => each.width === Infinity),
    vectorNeed(width),
  ).slice(0, 1);
  const bitmaps = namesView(url) && vector.length ? [] : image.variants.filter((each) => each.width < Infinity);
  const { hash } = new URL(url);
  return [...bitmaps, ...vector].map((each) => ({ ...each, url: write(each.url) + hash }));
}

/** The `srcset` of the `<img>` inside an element that is `width` wide. */
export const childSrcset = (image: ManifestImage, url: string, width: number, write: Write): string =>
  srcsetOf({ ...image, variants: filesFor(image, url, width, write) });

/** The `<source>` that goes before that `<img>`, for browsers that decode AVIF. None where the image has no AVIF. */
export function avifSource(image: ManifestImage, url: string, width: number, write: Write): Attributes | undefined {
  const variants = filesFor(image, url, width, write);
  if (!variants.some(({ format }) => format === 'avif')) return undefined;
  return { type: 'image/avif', srcset: srcsetOf({ ...image, variants }, true) };
}

/**
 * The attributes of an `<img>` that is painted in the text colour. A mask chooses by density alone and is fetched with
 * CORS, so the `<img>` does the same, and the two share one file.
 */
export function monochromeSources(image: ManifestImage, url: string, width: number, write: Write): Attributes {
  const files = filesFor(image, url, width, write).filter(({ format }) => format !== 'avif');
  const pick = (density: number): string => rankVariants(files, atWidth(image, width * density))[0]?.url ?? write(url);
  const isOneFile = DENSITIES.every((density) => pick(density) === pick(1));
  const list = (toText: Write): string =>
    (isOneFile ? [1] : DENSITIES).map((density) => `${toText(pick(density))} ${density}x`).join(', ');
  return {
    srcset: list((file) => file.replace(/,$/, '%2C')),
    style: maskStyle(isOneFile ? cssUrl(pick(1)) : `image-set(${list(cssUrl)})`),
  };
}
