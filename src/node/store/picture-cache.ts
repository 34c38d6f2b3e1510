import { opendirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { MriError } from '../../core/mri-error.js';
import { imageType } from '../../core/protocol/image-type.js';
import { isEarlierEntry, readEarlierEntry } from '../earlier-releases/cache-entries.js';
import { digestOf } from './digest.js';
import type { Encoded } from '../encode/encoders.js';
import type { Stored } from '../build/write/file-store.js';
import type { Index, Product } from '../build/write/ledger.js';
import { statOf } from './list-files.js';
import { isTemporary, OutputFolder } from './output-folder.js';

export interface CachedFile extends Stored {
  /** For one that a site has already: its URL, relative to its original. */
  readonly href?: string;
  /** It throws if the file has been damaged since it was found. */
  read(): Buffer;
}

export type CachedLadder = Omit<Product, 'files'> & { readonly files: CachedFile[] };

const FOLDER = 'on-demand';
const FORMATS = ['avif', 'webp', 'jpg', 'png', 'gif', 'svg'];
const OUR_FILE = /(^|\/)([\da-z]{20}\.\w+|\.mri-build\.json|mri-files\/.+)$/;
/** Uses this close together are written down once. */
const USE_RESOLUTION_MS = 1000;
/** Other processes write too, so the folder is weighed whenever this one has added this share of the limit. */
const SWEEP_SHARE = 0.1;
/** A server answers requests between these many files of a sweep. */
const FILES_A_TURN = 200;
const MAX_IDLE_MS = 60 * 86_400_000;
/** No write takes this long, so an older temporary file is a killed process's. */
const ABANDONED_MS = 600_000;

/**
 * Encoded pictures, kept between runs for a build, `site` and the handler alike. A file's time is that of its last use, so any
 * number of processes can share the cache with no lock, and be killed at any moment.
 */
export class PictureCache {
  readonly #root: string;
  readonly #isDryRun: boolean;
  readonly #maxBytes: number;
  #addedBytes = Infinity;
  #sweeping?: Promise<void>;

  constructor(root: string, { maxBytes = Infinity, isDryRun = false } = {}) {
    this.#root = root;
    this.#isDryRun = isDryRun;
    this.#maxBytes = maxBytes;
  }

  /** A new one each time, since it lists all that it has done, and a server runs for months. */
  get #folder(): OutputFolder {
    return new OutputFolder(this.#root, this.#isDryRun);
  }

  /** Where a key's file is on disk. It does not wait for Node's threads, which the encoders may all be using. */
  locate(key: string, formats = FORMATS): { file: string; format: string; bytes: number } | undefined {
    for (const format of formats) {
      const path = `${FOLDER}/${key}.${format}`;
      const file = join(this.#root, path);
      const stats = statOf(file);
      if (stats && Date.now() - stats.mtimeMs > USE_RESOLUTION_MS) this.#folder.touch(path);
      if (stats) return { file, format, bytes: stats.size };
    }
    return undefined;
  }

  /** Undefined unless it is a whole image. */
  read(key: string, format: string, found = this.locate(key, [format])): Buffer | undefined {
    const data = found && ignoringFailure(() => readFileSync(found.file));
    return data?.length && (format === 'svg' || format === 'json' || imageType(data)) ? data : undefined;
  }

  /** Returns the file's path. A full disk costs only the copy. JSON shows by itself if it has been cut short. */
  put(key: string, { format, data }: Encoded): string | undefined {
    if (data.length > this.#maxBytes * (1 - SWEEP_SHARE)) return undefined;
    this.#addedBytes += data.length;
    if (this.#addedBytes >= this.#maxBytes * SWEEP_SHARE) {
      void (this.#sweeping ??= this.sweep(data.length).finally(() => (this.#sweeping = undefined)));
    }
    return ignoringFailure(() => {
      this.#folder.write(`${FOLDER}/${key}.${format}`, data, format === 'json' ? undefined : 'durable');
      return `${FOLDER}/${key}.${format}`;
    });
  }

  /** Undefined unless every file of it is whole. */
  findLadder(key: string): CachedLadder | undefined {
    const root = this.#root;
    return ignoringFailure(() => {
      const own = `${FOLDER}/${key}.json`;
      const [path, index] = statOf(join(root, own))
        ? [own, JSON.parse(readFileSync(join(root, own), 'utf8')) as Index]
        : readEarlierEntry(root, key);
      const files = index.files.map((file) => ({ ...file, read: (): Buffer => this.#readWhole(file) }));
      for (const file of files) file.read();
      for (const each of [{ path }, ...files]) this.#folder.touch(each.path);
      return { ...index, files };
    });
  }

  /** Leaves room for a file and for all that may be added before the next sweep. With no limit, it drops what has long been idle. */
  async sweep(room = 0): Promise<void> {
    const root = this.#root;
    const isOurs = (name: string): boolean => name === FOLDER || isEarlierEntry(name);
    this.#addedBytes = 0;
    let handled = 0;
    const files = [];
    for (const path of pathsIn(root, ignoringFailure(() => readdirSync(root).filter(isOurs)) ?? [])) {
      const stats = (OUR_FILE.test(path) || isTemporary(path)) && ignoringFailure(() => statOf(join(root, path)));
      if (stats) files.push({ path, size: stats.size, idle: Date.now() - stats.mtimeMs });
      if (++handled % FILES_A_TURN === 0) await setImmediate();
    }
    let total = room;
    for (const { path, size, idle } of files.sort((a, b) => a.idle - b.idle)) {
      total += size;
      const isDue = this.#maxBytes < Infinity ? total > this.#maxBytes * (1 - SWEEP_SHARE) : idle > MAX_IDLE_MS;
      if (isTemporary(path) ? idle <= ABANDONED_MS : !isDue) continue;
      ignoringFailure(() => this.#folder.remove(path));
      if (++handled % FILES_A_TURN === 0) await setImmediate();
    }
  }

  #readWhole({ path, digest }: Index['files'][number]): Buffer {
    const file = this.#folder.locate(path);
    const bytes = readFileSync(file);
    if (digestOf(bytes) !== digest) throw new MriError('output-conflict', `${file} is damaged. Run again.`);
    return bytes;
  }
}

/** The files below some folders, read as they are asked for. */
function* pathsIn(root: string, folders: readonly string[]): Generator<string> {
  for (const folder of folders) {
    const listing = ignoringFailure(() => opendirSync(join(root, folder)));
    for (let entry; (entry = ignoringFailure(() => listing?.readSync()));) {
      const path = `${folder}/${entry.name}`;
      if (entry.isDirectory()) yield* pathsIn(root, [path]);
      else if (entry.isFile()) yield path;
    }
    listing?.closeSync();
  }
}

/** Another process may drop any file at any moment, and what is missing or damaged is made again. */
function ignoringFailure<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
