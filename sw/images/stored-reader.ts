import { imageType } from '../../src/core/protocol/image-type.js';
import type { Report } from '../../src/core/protocol/protocol.js';
import type { Caller } from '../caller.js';
import type { Bytes, Entry } from '../storage/database.js';
import type { VariantCache } from '../storage/variant-cache.js';
import type { VariantStore, Wanted } from './variant-store.js';

export type StoredFile = Report & { readonly body: Bytes; readonly type: string };

/** Takes files out of the cache, and keeps their records up to date. */
export class StoredReader {
  readonly #cache: VariantCache;
  readonly #store: VariantStore;

  constructor(cache: VariantCache, store: VariantStore) {
    this.#cache = cache;
    this.#store = store;
  }

  /** The stored copy, if it may be shown without waiting for the server. */
  async current(wanted: Wanted, caller: Caller): Promise<StoredFile | undefined> {
    const entry = this.#cache.get(wanted.variant.url);
    if (!entry || !this.#store.isShownUnasked(entry, wanted.image)) return undefined;
    const hit = await this.read(entry, wanted.url, caller, wanted.pin);
    if (hit) this.#store.revalidate(wanted, entry, caller);
    return hit;
  }

  async read(entry: Entry, url: string, caller: Caller, pin?: readonly string[]): Promise<StoredFile | undefined> {
    const { variant, type, base } = entry;
    const body = await this.#cache.body(entry);
    if (!body) return undefined;
    if (!imageType(body)) {
      await this.#store.drop(variant.url);
      return undefined;
    }
    const touching = this.#cache.touch(entry, url, pin);
    if (pin) await touching;
    else caller.background(touching);
    return { variant, from: 'cache', body, type, base };
  }
}
