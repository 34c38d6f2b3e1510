import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { memo } from '../../core/helpers/memo.js';
import { builtFileName, FILES_FOLDER } from '../../core/manifest/built-form.js';
import { MriError } from '../../core/mri-error.js';
import { digestOf } from '../digest.js';
import { HASH_LENGTH, type FileSink, type Stored } from './file-store.js';
import { keyOf, LEDGER_FILE, type Product } from './ledger.js';
import { OutputFolder, statOf } from './output-folder.js';

export interface CachedFile extends Stored {
  /** It throws if the file has been damaged since it was found. */
  read(): Buffer;
}

export type CacheEntry = Omit<Product, 'files'> & { readonly files: CachedFile[] };

const DAY_MS = 86_400_000;
/** An entry that no run has used for this long is dropped. */
const MAX_IDLE_MS = 60 * DAY_MS;

const pathOf = (key: string, { digest, width, height, format }: Stored): string =>
  `${key}/${FILES_FOLDER}${builtFileName(digest.slice(0, HASH_LENGTH), [width, height, format])}`;

/**
 * Encoded pictures, kept between runs. Each entry is a folder with files that are named by their content, and a list of
 * them that is written last. So any number of processes can share a cache, and be killed at any moment.
 */
export class PictureCache {
  readonly #folder: OutputFolder;
  /** Copies of a picture have one recipe. */
  readonly #underWay = new Map<string, Promise<CacheEntry>>();

  constructor(root: string, isDryRun = false) {
    this.#folder = new OutputFolder(root, isDryRun);
  }

  /** Undefined unless every file of the entry is whole. */
  find(recipe: unknown): CacheEntry | undefined {
    const key = keyOf(recipe);
    try {
      const list = readFileSync(join(this.#folder.root, key, LEDGER_FILE), 'utf8');
      const entry = this.#entryOf(key, (JSON.parse(list) as { products: [string, Product][] }).products[0]![1]);
      for (const file of entry.files) file.read();
      this.#folder.touch(`${key}/${LEDGER_FILE}`);
      return entry;
    } catch {
      // An entry that is missing or damaged is made again.
      return undefined;
    }
  }

  make(recipe: unknown, work: (sink: FileSink) => Promise<Product>): Promise<CacheEntry> {
    const key = keyOf(recipe);
    const put: FileSink['put'] = (data, { width, height, format }) => {
      const file = { digest: digestOf(data), width, height, format, bytes: data.length };
      this.#folder.write(pathOf(key, file), data);
      return file;
    };
    return memo(this.#underWay, key, async () => {
      const product = await work({ put });
      const list = { version: 1, fallbacks: [], products: [[key, product]] };
      this.#folder.write(`${key}/${LEDGER_FILE}`, Buffer.from(JSON.stringify(list)));
      return this.#entryOf(key, product);
    });
  }

  /** The list goes first, so that no other run finds half an entry. */
  dropIdleEntries(): void {
    const { root } = this.#folder;
    for (const key of statOf(root) ? readdirSync(root).filter((name) => /^[\da-z]{20}$/.test(name)) : []) {
      const [list, files] = [`${key}/${LEDGER_FILE}`, `${key}/${FILES_FOLDER}`];
      const lastUse = (statOf(join(root, list)) ?? statOf(join(root, files)))?.mtimeMs ?? Infinity;
      if (Date.now() - lastUse < MAX_IDLE_MS) continue;
      const names = statOf(join(root, files)) ? readdirSync(join(root, files)) : [];
      for (const path of [list, ...names.map((name) => files + name)]) this.#folder.remove(path);
    }
  }

  #entryOf(key: string, product: Product): CacheEntry {
    const read = (file: Stored): Buffer => {
      const path = this.#folder.locate(pathOf(key, file));
      const bytes = readFileSync(path);
      if (digestOf(bytes) !== file.digest) throw new MriError('output-conflict', `${path} is damaged. Run again.`);
      return bytes;
    };
    return { ...product, files: product.files.map((file) => ({ ...file, read: () => read(file) })) };
  }
}
