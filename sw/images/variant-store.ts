import type { ManifestImage, Variant } from '../../src/core/manifest/manifest.js';
import { plainUrl } from '../../src/core/appearance/appearance-url.js';
import { batch } from '../../src/core/helpers/batch.js';
import { isBuiltFile } from '../../src/core/manifest/built-form.js';
import { packOf } from '../../src/core/manifest/packs.js';
import type { CachePolicy } from '../../src/core/protocol/protocol.js';
import { withoutCrop } from '../../src/core/selection/crop.js';
import { isTilesKey, tilesKey } from '../../src/core/tiles/tile-urls.js';
import { InFlight } from '../../src/browser/net/in-flight.js';
import { readPacked } from '../../src/browser/net/pack-reader.js';
import type { Caller } from '../caller.js';
import { asFile, download, type DownloadOptions, type Fault, type File } from '../network/downloader.js';
import { checkPublic, versionOf } from '../network/public-check.js';
import { dropImages } from '../pages/plain-images.js';
import type { Entry } from '../storage/database.js';
import type { VariantCache } from '../storage/variant-cache.js';
import { otherAppearanceUrls } from './appearance-urls.js';
import { isUnchecked } from '../earlier-releases/unchecked-variants.js';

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

const isFresh = ({ freshUntil = 0 }: Entry): boolean => Date.now() < freshUntil;

/** Brings single files from the network into the cache: one download per file, however many ask. */
export class VariantStore {
  readonly #cache: VariantCache;
  readonly #keepsPrivate: boolean;
  readonly #readPacked = batch(readPacked);
  readonly #downloads: InFlight<File | Fault>;
  /** Files whose last copy was bad, so that the HTTP cache must not supply the next. */
  readonly #distrusted = new Set<string>();
  /** The number of the page for which each unhashed file was last known to be current. */
  readonly #checkedFor = new WeakMap<Entry, number>();
  /** Goes up with each clearing. What was asked for before one may be the last user's, and is not stored after it. */
  #era = 0;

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
    // Another page may be another user's.
    if (!isBuiltFile(url)) kind += caller.clientId;
    const result = await this.#downloads.run(
      kind + url,
      async ({ isRetry, heard, signal }) => {
        const file = await this.#download(wanted, caller, isRetry, { ...options, heard, signal });
        if (typeof file !== 'string') wanted.early?.(file);
        if (typeof file === 'string' && signal.aborted) return file;
        if (typeof file === 'string') await this.#noteFault(wanted, file);
        else if (era === this.#era) await this.keep(wanted, file, caller);
        return file;
      },
      caller.signal,
    );
    // The download may have been started for another image that shares the file.
    const entry = this.#cache.get(url);
    if (entry && typeof result !== 'string') await this.#cache.touch(entry, wanted.url, wanted.pin);
    return result;
  }

  async keep({ url, variant, pin }: Wanted, file: File, caller: Caller): Promise<void> {
    const { body, type, validators, base, mustRevalidate, freshUntil, received } = file;
    const era = this.#era;
    const version = received && !isBuiltFile(variant.url) ? await versionOf(received) : undefined;
    const policy = file.policy ?? (await this.#checkedPolicy(variant.url, file, version));
    if (era !== this.#era) return;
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
        version,
        mustRevalidate,
        freshUntil,
        base,
      },
      body,
    );
    const entry = this.#cache.get(variant.url);
    if (entry) this.#checkedFor.set(entry, caller.pageNumber);
  }

  /** Whether a copy may be shown before the server has been asked. */
  isShownUnasked(entry: Entry, image: ManifestImage): boolean {
    // An upload may be replaced or deleted at any moment.
    const mayHaveChanged = image.unlisted?.isFromHandler || (entry.mustRevalidate && !image.immutable);
    return entry.policy !== 'private' && !isUnchecked(entry) && (isFresh(entry) || !mayHaveChanged);
  }

  /** Whether a copy may be shown in place of the answer that did not come. */
  mayStandIn(entry: Entry, fault: Fault): boolean {
    if (entry.policy === 'private') return this.#keepsPrivate && fault === 'offline';
    return fault === 'offline' || !isUnchecked(entry);
  }

  /** A file whose URL has no hash may change behind an unchanged manifest, so once it is stale the server is asked once per page. */
  revalidate(wanted: Wanted, entry: Entry, caller: Caller): void {
    const { validators } = entry;
    if (wanted.image.immutable || !validators || isFresh(entry)) return;
    if ((this.#checkedFor.get(entry) ?? -1) >= caller.pageNumber) return;
    this.#checkedFor.set(entry, caller.pageNumber);
    // The HTTP cache renews a lifetime.
    caller.background(this.fetch(wanted, caller, entry.freshUntil === undefined ? { validators } : {}));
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
    if (!isDistrusted && !request && !options.cache) {
      const packed = packOf(variant) ? await this.#readPacked(variant) : undefined;
      const file = packed && asFile(packed, 'pack');
      if (file) return file;
    }
    // For a response with no lifetime the HTTP cache would guess one.
    const entry = this.#cache.get(variant.url);
    let cache: RequestCache = !image.immutable && entry && entry.freshUntil === undefined ? 'no-cache' : 'default';
    if (isDistrusted) cache = 'reload';
    if (isRetry) cache = 'no-store';
    return download(variant.url, { request, cache, ...options });
  }

  async #checkedPolicy(url: string, { received }: File, version?: string): Promise<CachePolicy> {
    const earlier = this.#cache.get(url);
    if (earlier?.policy === 'public' && earlier.version === version) return 'public';
    return (await checkPublic(received!)) === 'same' ? 'public' : 'private';
  }

  /** A refusal or a deletion covers every size. A built file's absence, or a tile's, says nothing of the others. */
  async #dropRefused({ url, variant }: Wanted, fault: Fault): Promise<void> {
    const isAlone = isBuiltFile(variant.url) || (isTilesKey(url) && fault === 'gone');
    const plain = plainUrl(url.split('#')[0]!);
    // One appearance may be missing while the others are there.
    const appearances = url === plain || fault === 'denied' ? [plain, ...otherAppearanceUrls(plain)] : [url];
    const images = [...appearances, ...this.#cache.otherCrops(plain), tilesKey(plain)];
    const others = isAlone ? [] : images.flatMap((each) => this.#cache.entriesOf(each));
    const urls = new Set([variant.url, ...others.map((entry) => entry.variant.url)]);
    await Promise.all([
      ...[...urls].map((each) => this.drop(each)),
      isAlone || dropImages((each) => each === withoutCrop(plain)),
    ]);
  }

  async #noteFault(wanted: Wanted, fault: Fault): Promise<void> {
    const { url } = wanted.variant;
    if (fault === 'denied' || fault === 'gone') await this.#dropRefused(wanted, fault);
    // A host's long `max-age` may cover its errors too.
    if (['broken', 'failing', 'server error', 'unreadable'].includes(fault)) this.#distrusted.add(url);
  }

  async #remove(url: string): Promise<void> {
    if (this.#cache.get(url)) await this.#cache.delete(url);
  }
}
