import { cssUrl } from '../../../core/helpers/css-url.js';
import { toRequestUrl } from '../../../core/protocol/request-url.js';
import { roundSize } from '../../../core/helpers/size.js';
import { safeUrl } from '../../load/sources/safe-url.js';
import { workerLink } from '../../load/worker/worker-link.js';
import { blobToDataUrl } from '../../net/data-url.js';
import { toImage } from '../multi-resolution/base-multi-resolution-image.js';
import { ListedImage } from '../multi-resolution/listed-image.js';
import type { AnyImage, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import type { ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import { redraw } from '../pixels/bitmap.js';

/** A file keeps a URL, so that the browser fetches only the one that it uses. Pixels made in code become a `data:` URL. */
async function urlOf(image: MultiResolutionImage, variant: ResolutionVariant): Promise<string> {
  if (!(image instanceof ListedImage) || !variant.url) {
    return blobToDataUrl(await redraw(await variant.load()).canvas.convertToBlob());
  }
  const url = image.logicalUrl;
  return workerLink.isUp && image.isListed ? toRequestUrl(url, roundSize(variant)) : safeUrl(url, variant.url);
}

/** A CSS `image-set()` whose size is the base size, with one entry for each variant that the scales pick. */
export async function imageSet(like: AnyImage, scales: readonly number[] = [1, 1.5, 2, 3]): Promise<string> {
  const image = toImage(like);
  const variants = new Set(
    scales.map((scale) => image.getResolutionVariant(image.width * scale, image.height * scale)),
  );
  const entries = [...variants].map(
    async (variant) => `${cssUrl(await urlOf(image, variant))} ${variant.width / image.width}x`,
  );
  return `image-set(${(await Promise.all(entries)).join(', ')})`;
}

/** A value for the CSS `cursor` property. The hot spot is in base coordinates. */
export async function cursor(image: AnyImage, { x = 0, y = 0, fallback = 'auto' } = {}): Promise<string> {
  return `${await imageSet(image)} ${Number(x)} ${Number(y)}, ${CSS.escape(fallback)}`;
}

/** Replaces the page's `<link rel="icon">` elements with one for each variant that the sizes pick. */
export async function setFavicon(like: AnyImage, sizes: readonly number[] = [16, 32, 48]): Promise<void> {
  const image = toImage(like);
  const variants = new Set(sizes.map((size) => image.getResolutionVariant(size, size)));
  const links = await Promise.all(
    [...variants].map(async (variant) => {
      const link = Object.assign(document.createElement('link'), { rel: 'icon', href: await urlOf(image, variant) });
      link.setAttribute('sizes', `${variant.width}x${variant.height}`);
      return link;
    }),
  );
  for (const old of document.querySelectorAll('link[rel~=icon]')) old.remove();
  document.head.append(...links);
}
