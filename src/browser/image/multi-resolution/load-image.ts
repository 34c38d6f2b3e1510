import type { Appearance } from '../../../core/appearance/appearance.js';
import { appearanceIn } from '../../../core/appearance/appearance-url.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { toName } from '../../../core/protocol/names.js';
import { roundSize, scaleSize, type Size } from '../../../core/helpers/size.js';
import { unlessAborted } from '../../../core/helpers/soon.js';
import { lookUp } from '../../load/manifests/look-up.js';
import { absolute, pageDocument } from '../../load/page/page-document.js';
import { page } from '../../load/page/page.js';
import { startDelivery } from '../../load/start-delivery.js';
import { byAppearance } from '../../load/themes/artwork.js';
import { urlsInAppearance } from '../../load/themes/in-appearance.js';
import { sizeOf } from '../pixels/bitmap.js';
import { fetchFile } from './fetch-bitmap.js';
import { ListedImage } from './listed-image.js';
import type { ImageOptions, MultiResolutionImage } from './multi-resolution-image.js';
import { PyramidImage } from './pyramid-image.js';

export interface LoadImageOptions extends ImageOptions {
  /** A manifest to use beside the page's. A worker has no page, and must name one. */
  manifest?: string;
  /** Where no manifest lists the image: suffixes to look for, with their scales. `true` means `@2x` and `@3x`. */
  siblings?: boolean | Readonly<Record<string, number>>;
  /** The page's at this moment by default, and the plain one in a worker. The image then keeps it. */
  appearance?: Appearance | 'auto';
  signal?: AbortSignal;
}

/** Asks for headers only, so that a sibling is downloaded when it is used and not before. */
async function findSiblings(url: string, base: Size, scales: Readonly<Record<string, number>>): Promise<Variant[]> {
  const stem = toName(new URL(url).pathname).replace(/\.\w+$/, '');
  // A file that is a sibling has none of its own.
  if (/@[\d.]+x$/.test(stem) || Object.keys(scales).some((suffix) => suffix && stem.endsWith(suffix))) return [];
  const found = await Promise.all(
    Object.entries(scales).map(async ([suffix, scale]) => {
      if (!(scale > 0)) throw new MriError('bad-option', `The scale of the sibling "${suffix}" must be above zero.`);
      const sibling = new URL(url);
      sibling.pathname = sibling.pathname.replace(/(\.\w+)?$/, (extension) => suffix + extension);
      const response = await fetch(sibling, { method: 'HEAD' }).catch(() => undefined);
      const exists = response?.ok && response.headers.get('content-type')?.startsWith('image/');
      return exists ? [{ url: sibling.href, ...roundSize(scaleSize(base, scale)) }] : [];
    }),
  );
  return found.flat();
}

const shared = new Map<string, Promise<MultiResolutionImage> | WeakRef<MultiResolutionImage>>();
page.events.addEventListener('cleared', () => shared.clear());

/** An image with options of its own is its caller's alone. Any other lives for as long as someone holds it. */
async function share(
  key: unknown[],
  { properties, priority, chooser, signal }: LoadImageOptions,
  make: () => Promise<MultiResolutionImage>,
): Promise<MultiResolutionImage> {
  if ([properties, priority, chooser].some((each) => each !== undefined)) return unlessAborted(make(), signal);
  const text = JSON.stringify(key);
  const known = shared.get(text);
  let image = known instanceof WeakRef ? known.deref() : known;
  if (!image) {
    shared.set(text, (image = make()));
    image.then(
      (made) => shared.has(text) && shared.set(text, new WeakRef(made)),
      () => shared.delete(text),
    );
  }
  return unlessAborted(Promise.resolve(image), signal);
}

/**
 * Resolves once the base size is known. With a manifest, no image byte has been fetched by then. As with Java's
 * `Toolkit.getImage`, one URL gives one image.
 */
export async function loadImage(src: string | URL, options: LoadImageOptions = {}): Promise<MultiResolutionImage> {
  const { manifest, siblings, signal } = options;
  const url = absolute(String(src));
  const inAppearance = urlsInAppearance(options.appearance);
  signal?.throwIfAborted();
  if (manifest) page.settings.manifests = [...new Set([...(page.settings.manifests ?? []), absolute(manifest)])];
  if (pageDocument) startDelivery();
  // Code is told the base size first, so a picture that has none yet is loaded as a plain file.
  const entry = await byAppearance(lookUp)(url).then((found) => (found?.unlisted ? undefined : found));
  signal?.throwIfAborted();
  const own = { ...options, properties: { url, ...options.properties } };
  if (entry) {
    const itsUrl = inAppearance(url, entry);
    const appearance = entry.appearances && appearanceIn(itsUrl);
    const properties = {
      ...(entry.monochrome && { monochrome: true }),
      ...(appearance && { appearance }),
      ...own.properties,
    };
    const artwork = itsUrl === url ? entry : ((await byAppearance(lookUp)(itsUrl)) ?? entry);
    const all = { ...own, properties };
    // A deploy gives the same URL other files.
    return share([itsUrl, artwork.variants.map((each) => each.url), artwork.tiles?.url], options, async () =>
      artwork.tiles ? new PyramidImage(itsUrl, artwork, all).open() : new ListedImage(itsUrl, artwork, all),
    );
  }

  const scales = siblings === true ? { '@2x': 2, '@3x': 3 } : siblings || {};
  return share([url, scales], options, async () => {
    const { bitmap } = await fetchFile(url);
    const { width, height } = sizeOf(bitmap);
    const variants = [{ url, width, height }, ...(await findSiblings(url, { width, height }, scales))];
    return new ListedImage(url, { width, height, variants: variants.sort((a, b) => a.width - b.width) }, own, bitmap);
  });
}
