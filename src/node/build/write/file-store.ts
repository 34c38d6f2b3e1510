import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { builtFileName, FILES_FOLDER } from '../../../core/manifest/built-form.js';
import { digestOf } from '../../store/digest.js';
import type { OutputFolder } from '../../store/output-folder.js';

/** A file in the store. A vector, a pack and a shard have the size 0 by 0. */
export interface Stored {
  readonly digest: string;
  readonly width: number;
  readonly height: number;
  readonly format: string;
  readonly bytes: number;
}

/** 41 bits. Every variant's hash is in the manifest, and hashes do not compress. */
export const HASH_LENGTH = 8;
/** Up to this, a file is worth packing, and is held in memory for that. */
export const MAX_SMALL_BYTES = 16_384;

/** The folder of files named by their content. Identical files are stored once. */
export class FileStore {
  /** How many files this build had to write. */
  written = 0;
  readonly output: OutputFolder;
  readonly #folder: string;
  readonly #before: Set<string>;
  #hashesBefore?: Set<string>;
  readonly #used = new Set<string>();
  readonly #owners = new Map<string, string>();
  readonly #small = new Map<string, Buffer>();

  constructor(output: OutputFolder) {
    this.output = output;
    this.#folder = join(output.root, FILES_FOLDER);
    this.#before = new Set(existsSync(this.#folder) ? readdirSync(this.#folder) : []);
  }

  /** Short, unless another file of this build has the same beginning. */
  hashOf({ digest }: Stored): string {
    const short = digest.slice(0, HASH_LENGTH);
    if (!this.#owners.has(short)) this.#owners.set(short, digest);
    return this.#owners.get(short) === digest ? short : digest;
  }

  /** Whether an earlier build left a file with this content here. */
  had(digest: string): boolean {
    this.#hashesBefore ??= new Set([...this.#before].map((name) => name.slice(0, HASH_LENGTH)));
    return this.#hashesBefore.has(digest.slice(0, HASH_LENGTH));
  }

  /** Whether a file is there and whole. A killed build may have left half of one. */
  has(file: Stored): boolean {
    const name = this.#nameOf(file);
    return this.#used.has(name) || (this.#before.has(name) && statSync(this.#folder + name).size === file.bytes);
  }

  /** Keeps a file of an earlier build, and returns whether there is one. */
  reuse(file: Stored): boolean {
    const isThere = this.has(file);
    if (isThere) this.#used.add(this.#nameOf(file));
    return isThere;
  }

  /** A small vector may turn out to need no file here, and gets one only from `keep()`. */
  put(data: Buffer, { width, height, format }: Pick<Stored, 'width' | 'height' | 'format'>): Stored {
    const digest = digestOf(data);
    const file = { digest, width, height, format, bytes: data.length };
    if (data.length <= MAX_SMALL_BYTES) this.#small.set(digest, data);
    if (format !== 'svg' || data.length > MAX_SMALL_BYTES) this.keep(file, data);
    return file;
  }

  keep(file: Stored, data?: Buffer): void {
    if (this.reuse(file)) return;
    this.output.write(this.pathOf(file), data ?? this.read(file), 'quick');
    this.#used.add(this.#nameOf(file));
    this.written++;
  }

  read(file: Stored): Buffer {
    return this.#small.get(file.digest) ?? readFileSync(this.#folder + this.#nameOf(file));
  }

  /** In the output. */
  pathOf(file: Stored): string {
    return FILES_FOLDER + this.#nameOf(file);
  }

  /** A file counts as ours only if its name is the hash of its content. */
  removeUnused(): void {
    for (const name of this.#before) {
      const hash = /^([\da-z]{8,})\./.exec(name)?.[1];
      const path = this.#folder + name;
      if (hash && !this.#used.has(name) && statSync(path).isFile() && digestOf(readFileSync(path)).startsWith(hash)) {
        // A pyramid has its tiles there, and a group its icons.
        if (/\.(dzi|json)$/.test(name)) this.output.removeFolder(`${FILES_FOLDER}${hash}_files`);
        this.output.remove(FILES_FOLDER + name);
      }
    }
  }

  #nameOf(file: Stored): string {
    return builtFileName(this.hashOf(file), [file.width, file.height, file.format]);
  }
}
