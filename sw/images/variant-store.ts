import type { ManifestImage, Variant } from '../../src/core/manifest/manifest.js';
import type { Caller } from '../caller.js';
import { download, downloadPacked, type DownloadOptions, type Fault, type File } from '../network/downloader.js';
import { InFlight } from '../network/in-flight.js';
import type { Entry } from '../storage/database.js';
import type { VariantCache } from '../storage/variant-cache.js';

/** A variant of one logical image. */
export interface Wanted {
  readonly url: string;
  readonly image: ManifestImage;
  readonly variant: Variant;
  /** The groups to pin it for. */
  readonly pin?: readonly string[];
  /** Takes the file before it has been stored. */
  readonly early?: (file: File) => void;
}

/** Brings single files from the network into the cache: one download per file, however many ask. */
export class VariantStore {
  readonly #cache: VariantCache;
  readonly #keepsPrivate: boolean;
  readonly #downloads: InFlight<File | Fault>;
  /** Files whose last copy was bad, so that the HTTP cache must not supply the next. */
  readonly #distrusted = new Set<string>();
  /** The number of the page for which each unhashed file was last known to be current. */
  readonly #checkedFor = new WeakMap<Entry, number>();
  /** Goes up with each clearing. What was asked for before one may be the last user's, and is not stored after it. */
  #era = 0;
  #cancellable = 0;

  constructor(cache: VariantCache, timeout: number, keepsPrivate: boolean) {
    this.#cache = cache;
    this.#keepsPrivate = keepsPrivate;
    this.#downloads = new InFlight(timeout);
  }

  async fetch(wanted: Wanted, caller: Caller, options: DownloadOptions = {}): Promise<File | Fault> {
    const { url } = wanted.variant;
    const era = this.#era;
    // These two kinds may end with no file, so a caller that needs one must not share them.
    let kind = options.validators || options.cache === 'only-if-cached' ? 'tentative ' : '';
    // Nor may anyone share what its caller can cancel.
    if (options.signal) kind = `${++this.#cancellable} `;
    const result = await this.#downloads.run(kind + url, async (isRetry, heard) => {
      const file = await this.#download(wanted, caller, isRetry, { ...options, heard });
      if (typeof file !== 'string') wanted.early?.(file);
      if (typeof file === 'string' && options.signal?.aborted) return file;
      if (typeof file === 'string') await this.#noteFault(url, file);
      else if (era === this.#era) await this.keep(wanted, file, caller);
      return file;
    });
    // The download may have been started for another image that shares the file.
    const entry = this.#cache.get(url);
    if (entry && typeof result !== 'string') await this.#cache.touch(entry, wanted.url, wanted.pin);
    return result;
  }

  async keep({ url, variant, pin }: Wanted, file: File, caller: Caller): Promise<void> {
    const { body, type, policy, validators, base } = file;
    if (policy === 'no-store' || (policy === 'private' && !this.#keepsPrivate)) return this.#remove(variant.url);
    const { width, height, format, drawnFor } = variant;
    const stored = { url: variant.url, width, height, format, drawnFor };
    await this.#cache.put(
      {
        variant: stored,
        images: [url],
        type,
        bytes: body.length,
        used: Date.now(),
        groups: pin,
        validators,
        policy,
        base,
      },
      body,
    );
    const entry = this.#cache.get(variant.url);
    if (entry) this.#checkedFor.set(entry, caller.pageNumber);
  }

  /** Whether a copy may be shown before the server has been asked. One of unknown policy is asked about once. */
  isShownUnasked({ policy }: Entry, image: ManifestImage): boolean {
    // An upload may be replaced or deleted at any moment.
    if (image.unlisted?.isFromHandler) return false;
    return policy ? policy === 'public' : !!image.immutable;
  }

  /** Whether a copy may be shown in place of the answer that did not come. */
  mayStandIn({ policy }: Entry, fault: Fault): boolean {
    return policy !== 'private' || (this.#keepsPrivate && fault === 'offline');
  }

  /** A file whose URL has no hash may change behind an unchanged manifest, so the server is asked once per page. */
  revalidate(wanted: Wanted, entry: Entry, caller: Caller): void {
    const { validators } = entry;
    if (wanted.image.immutable || !validators || (this.#checkedFor.get(entry) ?? -1) >= caller.pageNumber) return;
    this.#checkedFor.set(entry, caller.pageNumber);
    caller.background(this.fetch(wanted, caller, { validators }));
  }

  async drop(url: string): Promise<void> {
    this.#distrusted.add(url);
    await this.#remove(url);
  }

  clear(): Promise<void> {
    this.#era++;
    this.#downloads.forget();
    return this.#cache.clear();
  }

  async #download(
    wanted: Wanted,
    { request }: Caller,
    isRetry: boolean,
    options: DownloadOptions,
  ): Promise<File | Fault> {
    const { image, variant } = wanted;
    const isDistrusted = this.#distrusted.delete(variant.url);
    if (variant.pack && !isDistrusted && !request && !options.cache) {
      const packed = await downloadPacked(variant);
      if (packed) return packed;
    }
    let cache: RequestCache = image.immutable ? 'default' : 'no-cache';
    if (isDistrusted) cache = 'reload';
    if (isRetry) cache = 'no-store';
    return download(variant.url, { request, cache, ...options });
  }

  async #noteFault(url: string, fault: Fault): Promise<void> {
    if (fault === 'denied' || fault === 'gone') await this.drop(url);
    // A host's long `max-age` may cover its errors too.
    if (['broken', 'failing', 'server error', 'unreadable'].includes(fault)) this.#distrusted.add(url);
  }

  async #remove(url: string): Promise<void> {
    if (this.#cache.get(url)) await this.#cache.delete(url);
  }
}
