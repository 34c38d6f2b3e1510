import type { Variant } from '../../../core/manifest/manifest.js';
import { rememberShown } from '../worker/shown.js';
import { openFile, openImage } from './open-image.js';
import { safeUrl } from './safe-url.js';
import type { LoadOptions, Picture, WantedFile } from './source.js';

/** The worker is given a manifest's file later, once there is one. */
export function fetchedByPage(
  { url, image }: WantedFile,
  variant: Variant,
  node: HTMLElement,
  options: LoadOptions,
): Picture {
  if (image) {
    rememberShown({ url, variant, credentials: options.crossOrigin === 'use-credentials' ? 'include' : undefined });
  }
  return { node, variant, from: 'network' };
}

/** Loads one of a picture's files from its own URL, as an `<img>` does. */
export async function loadDirectly(file: WantedFile, variant: Variant, options: LoadOptions): Promise<Picture> {
  const url = file.image ? (await safeUrl(file.url, variant.url, options.signal)) + file.fragment : variant.url;
  const open = (): Promise<HTMLImageElement> => openFile(url, options);
  // The worker can take an icon from the HTTP cache only if it came with CORS headers.
  const prefersCors = variant.bytes && !options.crossOrigin && !url.startsWith(location.origin + '/');
  const node = await (prefersCors ? openImage(url, { ...options, crossOrigin: 'anonymous' }).catch(open) : open());
  return fetchedByPage(file, variant, node, options);
}
