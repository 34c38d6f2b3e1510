import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { memo } from '../../../core/helpers/memo.js';
import { keyOf } from '../../encode/recipes.js';
import type { FileStore, Stored } from './file-store.js';

export const LEDGER_FILE = '.mri-build.json';

/** What one piece of pixel work gave. */
export interface Product {
  readonly files: Stored[];
  readonly placeholder?: string;
  readonly hasGainMap?: boolean;
}

/** The same in the cache, where it lets a whole ladder be found without decoding its master. */
export type Index = Omit<Product, 'files'> & { readonly files: (Stored & { readonly path: string })[] };

interface Contents {
  version: 1;
  /** The digests of what we have written under each logical name. */
  fallbacks: [name: string, digests: string[]][];
  products: [recipe: string, product: Product][];
}

const byKey = <T>(entries: Iterable<[string, T]>): [string, T][] => [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

/** Says where each file in a build's output came from. It holds no times and no paths, so it is as reproducible as the rest. */
export class Ledger {
  readonly fallbacks: Map<string, string[]>;
  readonly #store: FileStore;
  readonly #earlier: Map<string, Product>;
  readonly #products = new Map<string, Product>();
  /** Images that share a file may ask for the same work at once. */
  readonly #underWay = new Map<string, Promise<Product>>();

  constructor(store: FileStore) {
    this.#store = store;
    const contents = this.#read();
    this.fallbacks = new Map(contents?.fallbacks);
    this.#earlier = new Map(contents?.products);
  }

  /** Whether an earlier build did this work. Its files may have gone since. */
  knows(recipe: unknown): boolean {
    return this.#earlier.has(keyOf(recipe));
  }

  /** Does the work only if no earlier build's files for the same recipe are still there, and pass the test. */
  produce(
    recipe: unknown,
    work: () => Promise<Product>,
    mayReuse = (_file: Stored): boolean => true,
  ): Promise<Product> {
    const key = keyOf(recipe);
    return memo(this.#underWay, key, async () => {
      const known = this.#earlier.get(key);
      const isUsable = known?.files.every((file) => this.#store.has(file) && mayReuse(file));
      const product = isUsable && known!.files.every((file) => this.#store.reuse(file)) ? known! : await work();
      this.#products.set(key, product);
      return product;
    });
  }

  /** Forgets the work that this build had no use for. */
  save(): void {
    const contents: Contents = { version: 1, fallbacks: byKey(this.fallbacks), products: byKey(this.#products) };
    this.#store.output.write(LEDGER_FILE, JSON.stringify(contents));
  }

  #read(): Contents | undefined {
    try {
      const contents = JSON.parse(readFileSync(join(this.#store.output.root, LEDGER_FILE), 'utf8')) as Contents;
      return contents?.version === 1 ? contents : undefined;
    } catch {
      // Without it the build does all its work again.
      return undefined;
    }
  }
}
