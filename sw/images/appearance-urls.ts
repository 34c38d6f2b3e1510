import { APPEARANCES } from '../../src/core/appearance/appearance.js';
import { appearancesFor } from '../../src/core/appearance/select-appearance.js';
import { appearanceIn, appearanceUrl } from '../../src/core/appearance/appearance-url.js';

/** The logical URLs of the same image in every other appearance, the closest first. */
export function otherAppearanceUrls(url: string): string[] {
  const own = appearanceIn(url);
  const others = new Set([...(own ? appearancesFor(own) : []), undefined, ...APPEARANCES]);
  others.delete(own);
  return [...others].map((appearance) => appearanceUrl(url, appearance));
}
