import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { namesView } from '../../../core/protocol/names.js';
import { canReplace, rankVariants, vectorNeed, type PixelNeed } from '../../../core/selection/resolve.js';
import type { LookUp } from '../themes/artwork.js';
import { shownBefore } from '../worker/shown.js';
import { loadFile } from './load-file.js';
import type { Source } from './source.js';

/** An image that a manifest lists. */
export function listedSource(address: string, image: ManifestImage, lookUp: LookUp): Source {
  const url = address.split('#')[0]!;
  const fragment = address.slice(url.length);
  const asked = (need: PixelNeed): PixelNeed => (namesView(address) ? vectorNeed(need.cssWidth ?? need.width) : need);

  async function others(refresh?: boolean): Promise<readonly Variant[]> {
    if (refresh) image = (await lookUp(url, true)) ?? image;
    return image.variants;
  }

  return {
    base: { width: image.width, height: image.height },
    placeholder: image.placeholder,
    pick(need, shown) {
      const ranked = rankVariants(image.variants, asked(need));
      const atHand = (each: Variant): unknown => each.url === shown?.url || shownBefore(url, each.url);
      return ranked.find((each) => canReplace(image, each, ranked[0]!) && atHand(each)) ?? ranked[0]!;
    },
    load: (variant, need, options) => loadFile({ url, fragment, variant, need: asked(need), image, others }, options),
  };
}
