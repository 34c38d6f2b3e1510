import { createReadStream, openSync } from 'node:fs';
import type { PictureCache } from '../store/picture-cache.js';
import { Recent } from './recent.js';
import type { Body, Store } from './store.js';

const MAX_BUFFERED_BYTES = 256_000;
const MAX_BYTES_IN_MEMORY = 8_000_000;

function cachedBody(cache: PictureCache, inMemory: Recent<Buffer>, key: string, format?: string): Body | undefined {
  const found = cache.locate(key, format ? [format] : undefined);
  if (!found) return undefined;
  try {
    const isLarge = found.bytes > MAX_BUFFERED_BYTES;
    const data = isLarge
      ? createReadStream('', { fd: openSync(found.file, 'r') })
      : inMemory.get(found.file, () => cache.read(key, found.format, found));
    return data && { format: found.format, bytes: Buffer.isBuffer(data) ? data.length : found.bytes, data };
  } catch {
    // Another process has just dropped it.
    return undefined;
  }
}

/** The cache that a build and `site` use too. */
export function folderStore(cache: PictureCache): Store {
  const inMemory = new Recent<Buffer>(MAX_BYTES_IN_MEMORY, ({ length }) => Math.max(length, Buffer.poolSize));
  return {
    get: (key, format) => cachedBody(cache, inMemory, key, format),
    put: (key, file) => cache.put(key, file),
    has: (key) => !!cache.locate(key),
  };
}
