import type { Size } from '../../../core/helpers/size.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { WIDEST_USUAL_SHAPE } from '../../../core/manifest/unlisted.js';
import { loadDeferred } from '../load-deferred.js';
import { deviceScale } from '../page/device-scale.js';
import { resources } from '../page/resources.js';
import { naturalSize } from './open-image.js';
import { UNIT, type Picture, type Source } from './source.js';

/** On plain http a browser gives no timings, and the server is asked for the headers again. */
const sizeFromHandler = async ({ base, variant: { url } }: Picture): Promise<Size | undefined> =>
  base ?? resources().sizes.get(url) ?? (await loadDeferred())?.askForSize(url);

/** A picture whose size is learned from its first file. `variants` delivers the files, as it does for a listed picture. */
export function unlistedSource(variants: Source, image: ManifestImage, host: Element): Source {
  /** The master's width, once that is known. No server enlarges a picture. */
  let fullWidth = Infinity;

  /** Until the base size is known, a need stands for a density. */
  function firstWidth(need: Size, box: Size): number {
    const fillsHeight = !box.width || getComputedStyle(host).objectFit === 'cover';
    const width = Math.max(box.width, fillsHeight ? box.height * WIDEST_USUAL_SHAPE : 0);
    return width ? (width * need.width) / UNIT.width : innerWidth * deviceScale();
  }

  const source: Source & { base?: Size } = {
    pick(need, shown, box): Variant {
      const width = Math.min(source.base ? need.width : firstWidth(need, box), fullWidth);
      return shown && shown.width >= width * 0.99 ? shown : variants.pick({ width, height: 1 }, undefined, box);
    },
    async load(variant, _need, options) {
      const picture = await variants.load(variant, { width: variant.width, height: 1 }, options);
      const size = naturalSize(picture.node as HTMLImageElement);
      const told = image.unlisted!.isFromHandler ? await sizeFromHandler(picture) : undefined;
      fullWidth = told?.width ?? (size.width < picture.variant.width * 0.99 ? size.width : fullWidth);
      source.base ??= told ?? size;
      return { ...picture, variant: { url: picture.variant.url, ...size } };
    },
  };
  return source;
}
