import type { ManifestImage, Variant } from '../../src/core/manifest/manifest.js';
import { isNamedByStranger } from '../../src/core/protocol/names.js';

/** In the URL, so that such a file is also downloaded and stored apart from the one that cookies would get. */
const MARK = '#cookieless';

export const isCookieless = (url: string): boolean => url.endsWith(MARK);

export const unmarked = (url: string): string => url.replace(MARK, '');

/** Marks a file on our origin that another origin's manifest names. */
export const markedIfNamedByStranger = (variant: Variant, logicalUrl: string): Variant =>
  isNamedByStranger(logicalUrl, variant.url, location.origin) ? { ...variant, url: variant.url + MARK } : variant;

export const markCookieless = (image: ManifestImage, logicalUrl: string): ManifestImage => ({
  ...image,
  variants: image.variants.map((variant) => markedIfNamedByStranger(variant, logicalUrl)),
});
