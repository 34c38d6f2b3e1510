import { closeSync, createReadStream, fstatSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import type { Encoded } from '../build/encode/encoders.js';
import { isTemporary, OutputFolder, statOf } from '../build/write/output-folder.js';
import { imageType } from '../core/protocol/image-type.js';

export interface Body {
  /** A file extension. */
  readonly format: string;
  readonly bytes: number;
  /** A large file is a stream, which must be read or destroyed. */
  readonly data: Buffer | Readable;
}

export const DEFAULT_MAX_BYTES = 1e9;

const FORMATS = ['avif', 'webp', 'jpg', 'png', 'gif', 'svg'];
const NAME = /^[\da-z]{20}\.\w+$/;
const MAX_BUFFERED_BYTES = 256_000;
/** Uses this close together are written down once. */
const USE_RESOLUTION_MS = 1000;
/** Other processes write too, so the folder is weighed whenever this one has added this share of the limit. */
const SWEEP_SHARE = 0.1;
/** No write takes this long, so an older temporary file is a killed process's. */
const ABANDONED_MS = 600_000;

/** Variants on disk, within a limit. A file's time is that of its last use, so processes share a cache with no index. */
export class DiskCache {
  readonly #folder: OutputFolder;
  readonly #maxBytes: number;
  #addedBytes = Infinity;

  /** `cache` is the folder that `mri-img site` and builds may use too. */
  constructor(cache: string, maxBytes = DEFAULT_MAX_BYTES) {
    this.#folder = new OutputFolder(join(cache, 'on-demand'));
    this.#maxBytes = maxBytes;
  }

  /** It does not wait for Node's threads, which the encoders may all be using. */
  get(key: string): Body | undefined {
    for (const format of FORMATS) {
      const name = `${key}.${format}`;
      const body = statOf(join(this.#folder.root, name)) && this.#open(name, format);
      if (body) return body;
    }
    return undefined;
  }

  /** A full disk costs only the copy. */
  put(key: string, { format, data }: Encoded): void {
    try {
      if (data.length > this.#maxBytes * (1 - SWEEP_SHARE)) return;
      this.#addedBytes += data.length;
      if (this.#addedBytes > this.#maxBytes * SWEEP_SHARE) this.#sweep(data.length);
      this.#folder.write(`${key}.${format}`, data, true);
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
    }
  }

  #open(name: string, format: string): Body | undefined {
    let fd: number | undefined;
    try {
      fd = openSync(join(this.#folder.root, name), 'r');
      const { size, mtimeMs } = fstatSync(fd);
      if (Date.now() - mtimeMs > USE_RESOLUTION_MS) this.#folder.touch(name);
      if (size > MAX_BUFFERED_BYTES) {
        const data = createReadStream('', { fd });
        fd = undefined;
        return { format, bytes: size, data };
      }
      const data = readFileSync(fd);
      return (format === 'svg' ? size : imageType(data)) ? { format, bytes: size, data } : undefined;
    } catch {
      // Another process has just dropped it.
      return undefined;
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }

  /** Leaves room for a file, and for all that may be added before the next sweep. */
  #sweep(room: number): void {
    const { root } = this.#folder;
    const files = (statOf(root) ? readdirSync(root) : []).flatMap((name) => {
      const stats = NAME.test(name) || isTemporary(name) ? statOf(join(root, name)) : undefined;
      return stats ? { name, size: stats.size, used: stats.mtimeMs } : [];
    });
    let total = room;
    for (const { name, size, used } of files.sort((a, b) => b.used - a.used)) {
      total += size;
      const isDue = isTemporary(name) ? Date.now() - used > ABANDONED_MS : total > this.#maxBytes * (1 - SWEEP_SHARE);
      if (isDue) this.#folder.remove(name);
    }
    this.#addedBytes = 0;
  }
}
