import type { Size } from '../../../core/helpers/size.js';
import { withQuery } from '../../../core/manifest/find-image.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { WIDEST_USUAL_SHAPE } from '../../../core/manifest/unlisted.js';
import { addParameter } from '../../../core/protocol/names.js';
import {
  asWhole,
  coversRatio,
  CROP_PARAMETER,
  cropFor,
  cropIn,
  croppedRatio,
  croppingRatio,
  withoutCrop,
} from '../../../core/selection/crop.js';
import { loadDeferred } from '../load-deferred.js';
import { deviceScale } from '../page/device-scale.js';
import { resources } from '../page/resources.js';
import { listedSource } from './listed-source.js';
import { naturalSize } from './open-image.js';
import { UNIT, type LoadOptions, type Picture, type Source } from './source.js';

export interface UnlistedSource extends Source {
  base?: Size;
  /** Learns the base size from a file that has loaded, and is `size` large. */
  learnFrom(picture: Picture, size: Size, options: LoadOptions): Promise<void>;
}

/** On plain http a browser gives no timings, and the server is asked for the headers again. */
const sizeFromHandler = async ({ base, variant: { url } }: Picture, options: LoadOptions): Promise<Size | undefined> =>
  base ?? resources().sizes.get(url) ?? (await loadDeferred())?.askForSize(url, options);

/** A picture whose size is learned from its first file. Its files are delivered as a listed picture's are. */
export function unlistedSource(address: string, image: ManifestImage, host: Element): UnlistedSource {
  const { isFromHandler, canCrop } = image.unlisted!;
  /** The master's width, once that is known. No server enlarges a picture. */
  let fullWidth = Infinity;

  function filesOf(crop?: string): Source {
    const query = `${CROP_PARAMETER}=${crop}`;
    const cropped = crop ? withQuery(image, new URL('?' + query, address).href) : image;
    return listedSource(crop ? addParameter(address, query) : address, cropped, async () => cropped);
  }

  const source: UnlistedSource = {
    pick(need, shown, box): Variant {
      const { base } = source;
      const style = getComputedStyle(host);
      const boxRatio = canCrop ? croppingRatio(style, box) : undefined;
      const ownRatio = base ? base.width / base.height : WIDEST_USUAL_SHAPE;
      const crop = boxRatio ? cropFor(boxRatio) : '';
      const ratio = croppedRatio(crop, ownRatio);
      let width = Math.min(need.width, fullWidth);
      if (base) {
        const hasAll = shown && (!cropIn(shown.url) || coversRatio(shown, base, boxRatio));
        if (hasAll && asWhole(shown, base).width >= width * 0.99) return shown;
        width *= Math.min(1, ratio / ownRatio);
      } else {
        // Until the base size is known, a need stands for a density.
        const cssWidth = Math.max(box.width, !box.width || style.objectFit === 'cover' ? box.height * ratio : 0);
        width = cssWidth ? (cssWidth * width) / UNIT.width : innerWidth * deviceScale();
      }
      return filesOf(base && ratio === ownRatio ? '' : crop).pick({ width, height: 1 }, undefined, box);
    },
    async learnFrom(picture, size, options) {
      const told = isFromHandler ? await sizeFromHandler(picture, options) : undefined;
      fullWidth = told?.width ?? (size.width < picture.variant.width * 0.99 ? size.width : fullWidth);
      source.base ??= told ?? size;
    },
    async load(variant, _need, options) {
      // One that has been shown has its file's width, which may be a little above its step's.
      const { width } = image.variants.find(({ url }) => url === withoutCrop(variant.url)) ?? variant;
      const picture = await filesOf(cropIn(variant.url)).load(variant, { width, height: 1 }, options);
      const size = naturalSize(picture.node as HTMLImageElement);
      await source.learnFrom(picture, size, options);
      return { ...picture, variant: { url: picture.variant.url, ...size } };
    },
  };
  return source;
}
