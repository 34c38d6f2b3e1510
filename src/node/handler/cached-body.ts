import { createReadStream, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { PictureCache } from '../store/picture-cache.js';

export interface Body {
  /** A file extension. */
  readonly format: string;
  readonly bytes: number;
  /** A large file is a stream, which must be read or destroyed. */
  readonly data: Buffer | Readable;
}

const MAX_BUFFERED_BYTES = 256_000;

export function cachedBody(cache: PictureCache, key: string): Body | undefined {
  const found = cache.locate(key);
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
