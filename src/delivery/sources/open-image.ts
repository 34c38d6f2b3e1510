import { withParameter } from '../../core/request-url.js';
import type { LoadOptions } from './source.js';

/** Loads an image outside the document. */
export async function openImage(url: string, options: LoadOptions = {}): Promise<HTMLImageElement> {
  const { signal, crossOrigin, referrerPolicy, fetchPriority, decoding } = options;
  signal?.throwIfAborted();
  const image = new Image();
  for (const [name, value] of Object.entries({ crossOrigin, referrerPolicy, fetchPriority, decoding })) {
    if (value) image.setAttribute(name, value);
  }
  await new Promise((resolve, reject) => {
    image.onload = resolve;
    image.onerror = reject;
    image.src = url;
    if (signal) {
      signal.onabort = () => {
        if (!image.complete) image.removeAttribute('src');
        reject(signal.reason as Error);
      };
    }
  });
  image.onload = image.onerror = null;
  // Small first pictures are left to decode as they are painted. Chromium also rejects `decode()` for sound images
  // when it is short of memory, so a rejection is confirmed another way.
  if (options.shown || !url.startsWith('data:')) await image.decode().catch(() => createImageBitmap(image));
  return image;
}

/** Chromium may answer a retry with the failure that it remembers, so the file is then asked for under a new URL. */
export const openFile = (url: string, options: LoadOptions): Promise<HTMLImageElement> =>
  openImage(url, options).catch((error: Error) =>
    options.attempt ? openImage(withParameter(url, 'mri-try=' + options.attempt), options) : Promise.reject(error),
  );

export const naturalSize = ({ naturalWidth, naturalHeight }: HTMLImageElement): { width: number; height: number } => ({
  width: naturalWidth,
  height: naturalHeight,
});
