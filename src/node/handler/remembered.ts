import { keyOf } from '../encode/recipes.js';
import { Recent } from './recent.js';
import { Refusal } from './refusal.js';
import { readWhole, type Store } from './store.js';

const MAX_IN_MEMORY = 5000;

/** Passing failures have a status of 500 or more. A missing file may be there the next time. */
const isLasting = (error: unknown): boolean => error instanceof Refusal && [413, 415].includes(error.status);

function parse<T>(bytes: Buffer | undefined): T | undefined {
  try {
    return bytes && (JSON.parse(bytes.toString()) as T);
  } catch {
    // What is damaged is worked out again.
    return undefined;
  }
}

/** Facts about files, each worked out once for all the servers that share a store. */
export class Remembered<T extends object> {
  readonly #store: Store;
  readonly #kind: string;
  readonly #known = new Recent<Promise<T>>(MAX_IN_MEMORY);

  /** `kind` must change with the form of the facts. */
  constructor(store: Store, kind: string) {
    this.#store = store;
    this.#kind = kind;
  }

  get(id: string, find: () => Promise<T>): Promise<T> {
    return this.#known.get(id, () => this.#stored(id, find));
  }

  async #stored(id: string, find: () => Promise<T>): Promise<T> {
    const key = keyOf([this.#kind, id]);
    try {
      const stored = parse<T>(await readWhole(this.#store, key, 'json'));
      if (stored) return stored;
      const facts = await find();
      await this.#store.put(key, { format: 'json', data: Buffer.from(JSON.stringify(facts)) });
      return facts;
    } catch (error) {
      if (!isLasting(error)) this.#known.delete(id);
      throw error;
    }
  }
}
