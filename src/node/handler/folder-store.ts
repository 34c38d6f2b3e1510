import { createReadStream, openSync } from 'node:fs';
import type { PictureCache } from '../store/picture-cache.js';
import type { Body, Store } from './store.js';

const MAX_BUFFERED_BYTES = 256_000;

function cachedBody(cache: PictureCache, key: string, format?: string): Body | undefined {
  const found = cache.locate(key, format ? [format] : undefined);
  if (!found) return undefined;
  try {
    const isLarge = found.bytes > MAX_BUFFERED_BYTES;
    const data = isLarge
      ? createReadStream('', { fd: openSync(found.file, 'r') })
      : cache.read(key, found.format, found);
    return data && { ...found, data };
  } catch {
    // Another process has just dropped it.
    return undefined;
  }
}

/** The cache that a build and `site` use too. */
export const folderStore = (cache: PictureCache): Store => ({
  get: (key, format) => cachedBody(cache, key, format),
  put: (key, file) => cache.put(key, file),
  has: (key) => !!cache.locate(key),
});
