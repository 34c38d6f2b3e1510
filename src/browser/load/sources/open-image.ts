import { addParameter } from '../../../core/protocol/names.js';
import type { LoadOptions } from './source.js';

async function loaded(image: HTMLImageElement, signal?: AbortSignal): Promise<void> {
  await new Promise((resolve, reject) => {
    image.onload = resolve;
    image.onerror = reject;
    if (!signal) return;
    signal.onabort = () => {
      // Chromium never frees an image whose `src` is removed while it loads.
      if (!image.complete) image.src = '';
      reject(signal.reason as Error);
    };
  });
  image.onload = image.onerror = null;
}

/** Loads an image that is not in the document yet. */
export async function openImage(url: string, options: LoadOptions = {}): Promise<HTMLImageElement> {
  const { signal, crossOrigin, referrerPolicy, fetchPriority, decoding } = options;
  if (options.open) return options.open(url, { ...options, open: undefined });
  signal?.throwIfAborted();
  const image = (options.ownerDocument ?? document).createElement('img');
  for (const [name, value] of Object.entries({ crossOrigin, referrerPolicy, fetchPriority, decoding })) {
    if (value && value !== 'auto') image.setAttribute(name, value);
  }
  image.src = url;
  const isInline = url.startsWith('data:');
  // Chromium reads a `data:` URL in a microtask. Its `load` takes a task of its own, and a wall has hundreds.
  if (isInline) await Promise.resolve();
  if (!(isInline && image.complete && image.naturalWidth)) await loaded(image, signal);
  // Small first pictures are left to decode as they are painted. Chromium also rejects `decode()` for sound images
  // when it is short of memory, so a rejection is confirmed another way.
  if (options.shown || !isInline) await image.decode().catch(() => createImageBitmap(image));
  return image;
}

/**
 * Asks once more, under a new URL, where the browser may have answered from memory: Chromium remembers a failure, and a
 * plain request to S3 leaves a copy without CORS headers.
 */
export async function openFile(url: string, options: LoadOptions): Promise<HTMLImageElement> {
  try {
    return await openImage(url, options);
  } catch (error) {
    const { attempt = 0, crossOrigin } = options;
    const needsCors = crossOrigin && !url.startsWith(location.origin + '/');
    if (!url.startsWith('http') || !(attempt || needsCors)) throw error;
    return openImage(addParameter(url, 'mri-try=' + attempt), options);
  }
}

export const naturalSize = ({ naturalWidth, naturalHeight }: HTMLImageElement): { width: number; height: number } => ({
  width: naturalWidth,
  height: naturalHeight,
});
