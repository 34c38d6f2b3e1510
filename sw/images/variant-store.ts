import type { ManifestImage, Variant } from '../../src/core/manifest.js';
import type { Caller } from '../caller.js';
import {
  download,
  downloadPacked,
  requestInit,
  type DownloadOptions,
  type Fault,
  type File,
} from '../network/downloader.js';
import { InFlight } from '../network/in-flight.js';
import type { Entry } from '../storage/database.js';
import type { VariantCache } from '../storage/variant-cache.js';

/** A variant of one logical image. */
export interface Wanted {
  readonly url: string;
  readonly image: ManifestImage;
  readonly variant: Variant;
  readonly pin?: boolean;
}

/** Brings single files from the network into the cache: one download per file, however many ask. */
export class VariantStore {
  readonly #cache: VariantCache;
  readonly #downloads: InFlight<File | Fault>;
  readonly #opaque: InFlight<Response | undefined>;
  /** Files whose last copy was bad, so that the HTTP cache must not supply the next. */
  readonly #distrusted = new Set<string>();
  readonly #withoutCors = new Set<string>();
  /** The page for which each unhashed file was last known to be current. */
  readonly #checkedFor = new WeakMap<Entry, string>();

  constructor(cache: VariantCache, timeout: number) {
    this.#cache = cache;
    this.#downloads = new InFlight(timeout);
    this.#opaque = new InFlight(timeout);
  }

  async fetch(wanted: Wanted, caller: Caller, options: DownloadOptions = {}): Promise<File | Fault> {
    const { url, pack } = wanted.variant;
    if (this.#withoutCors.has(new URL(url).origin)) return 'blocked';
    const result = await this.#downloads.run(url, async (isRetry, heard) => {
      const isDistrusted = this.#distrusted.delete(url);
      const cache = isRetry ? 'no-store' : isDistrusted ? 'reload' : wanted.image.immutable ? 'default' : 'no-cache';
      const usesPack = pack && !isDistrusted && !caller.request && !options.cache;
      const file =
        (usesPack && (await downloadPacked(wanted.variant))) ||
        (await download(url, { request: caller.request, cache, heard, ...options }));
      if (file === 'broken') this.#distrusted.add(url);
      if (typeof file !== 'string') await this.keep(wanted, file, caller);
      return file;
    });
    // The download may have been started for another image that shares the file.
    const entry = typeof result !== 'string' && this.#cache.get(url);
    if (entry) await this.#cache.touch(entry, wanted.url, wanted.pin);
    return result;
  }

  /** The file as the page's own `<img>` would have got it: it can be shown, but not read or stored. */
  async fetchOpaque(url: string, request: Request): Promise<Response | undefined> {
    const response = await this.#opaque.run(url, async () =>
      fetch(url, { ...(await requestInit(request)), mode: 'no-cors', credentials: 'include' }).catch(() => undefined),
    );
    if (response?.type !== 'opaque') return undefined;
    const { origin } = new URL(url);
    if (origin !== location.origin) this.#withoutCors.add(origin);
    return response.clone();
  }

  async keep({ url, variant, pin }: Wanted, { body, type, noStore, validators }: File, caller: Caller): Promise<void> {
    if (noStore) return void (await this.#cache.delete(variant.url));
    const { width, height, format } = variant;
    const stored = { url: variant.url, width, height, format };
    await this.#cache.put(
      { variant: stored, images: [url], type, bytes: body.length, used: Date.now(), pinned: pin, validators },
      body,
    );
    const entry = this.#cache.get(variant.url);
    if (entry) this.#checkedFor.set(entry, caller.clientId);
  }

  /** A file whose URL has no hash may change behind an unchanged manifest, so the server is asked once per page. */
  revalidate(wanted: Wanted, entry: Entry, caller: Caller): void {
    const { validators } = entry;
    if (wanted.image.immutable || !validators || this.#checkedFor.get(entry) === caller.clientId) return;
    this.#checkedFor.set(entry, caller.clientId);
    caller.background(this.fetch(wanted, caller, { validators }));
  }

  async drop(url: string): Promise<void> {
    this.#distrusted.add(url);
    await this.#cache.delete(url);
  }
}
