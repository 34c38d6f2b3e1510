import { appearanceIn, plainUrl } from '../../src/core/appearance/appearance-url.js';
import { isBuiltFile } from '../../src/core/manifest/built-form.js';
import { MAX_INLINE_BYTES, MAX_SIDE } from '../../src/core/limits.js';
import type { ManifestImage, Variant } from '../../src/core/manifest/manifest.js';
import type { Report, Shown } from '../../src/core/protocol/protocol.js';
import { needFor, type Need } from '../../src/core/protocol/request-url.js';
import { canReplace, isEnough, MAX_FALLBACKS, rankVariants, vectorNeed } from '../../src/core/selection/resolve.js';
import { scaleSize, type Size } from '../../src/core/helpers/size.js';
import { isTilesKey } from '../../src/core/tiles/tile-urls.js';
import type { Caller } from '../caller.js';
import { isCookieless, markedIfNamedByStranger, unmarked } from '../network/cookieless.js';
import { asFile, download, isNetworkFault, mayPass, type Fault, type File } from '../network/downloader.js';
import { hasHttpCache, ONLY_IF_CACHED } from '../network/http-cache.js';
import { isOwn } from '../network/image-request.js';
import { OpaqueFiles } from '../network/opaque-files.js';
import { groupsOf } from '../storage/variant-cache.js';
import { workerCache } from '../storage/worker-cache.js';
import { otherAppearanceUrls } from './appearance-urls.js';
import { ManifestStore } from './manifest-store.js';
import { pruneTiles } from './prune-tiles.js';
import { StoredReader, type StoredFile } from './stored-reader.js';
import { VariantStore, type Wanted } from './variant-store.js';

/** `storing` is set where the file has just been downloaded. */
export type Delivery = (StoredFile | (Report & { readonly opaque: Response })) & { readonly storing?: Promise<void> };

const MAX_READ_AHEAD_BYTES = 2_000_000;

interface ServerOptions {
  readonly timeout: number;
  readonly keepPrivate: boolean;
}

/** Tells the page whether trying again is likely to help. */
function standInKind(fault: Fault): Report['standIn'] {
  if (mayPass(fault)) return 'unreachable';
  return fault === 'unreadable' ? 'unknown' : 'broken';
}

/** Answers a need for a logical image with the best file that can be had. */
export class ImageServer {
  readonly manifests: ManifestStore;
  readonly cache = workerCache();
  readonly store: VariantStore;
  readonly reader: StoredReader;
  readonly opaque: OpaqueFiles;
  readonly #timeout: number;

  constructor({ timeout, keepPrivate }: ServerOptions) {
    this.#timeout = timeout;
    this.store = new VariantStore(this.cache, timeout, keepPrivate);
    this.reader = new StoredReader(this.cache, this.store);
    this.opaque = new OpaqueFiles(timeout);
    this.manifests = new ManifestStore(this.cache.database, timeout, keepPrivate, {
      inUse: () => this.cache.ready().then(() => this.cache.images()),
      deployed: (url, caller) => this.prune(url, caller),
    });
  }

  /** Undefined where no manifest lists the URL. */
  async deliver(url: string, need: Need, caller: Caller): Promise<Delivery | Fault | undefined> {
    await this.cache.ready();
    const work = this.#deliverInAnyAppearance(url, need, caller);
    caller.background(work);
    const urls = this.#withRelatives(url);
    if (!urls.some((each) => this.cache.entriesOf(each).length)) return work;
    // A hanging server is treated as a failing one. The download goes on, for the page's next try.
    let timer: number | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, this.#timeout))).then(
      async () => (await this.#firstStored(urls, need, caller, 'failing')) ?? work,
    );
    return Promise.race([work, late]).finally(() => clearTimeout(timer));
  }

  /** The small stored files of these images that anyone may see and that never change. It needs no manifest. */
  async lastingFiles(urls: readonly string[], caller: Caller): Promise<StoredFile[]> {
    await this.cache.ready();
    const readings: Promise<StoredFile | undefined>[] = [];
    let bytes = 0;
    for (const url of urls.flatMap((each) => this.#withRelatives(each))) {
      for (const entry of this.cache.entriesOf(url)) {
        if (entry.policy === 'private' || entry.bytes > MAX_INLINE_BYTES || !isBuiltFile(entry.variant.url)) continue;
        bytes += entry.bytes;
        if (bytes <= MAX_READ_AHEAD_BYTES) readings.push(this.reader.read(entry, url, caller));
      }
    }
    return (await Promise.all(readings)).filter((file) => !!file);
  }

  /** Stores and pins the variant for a need. Resolves to its bytes, or to the reason why not. */
  async pin(url: string, need: Need, caller: Caller, groups: readonly string[]): Promise<number | string> {
    await this.cache.ready();
    for (const fresh of [false, true]) {
      const image = await this.manifests.find(url, caller, fresh).catch(() => undefined);
      if (!image) return 'The worker has no manifest that lists it.';
      if (!image.variants.length) return 'It has only tiles, which are stored as they are seen.';
      const result = await this.#best(url, image, needFor(need, image), caller, groups);
      if (typeof result !== 'string') {
        const entry = this.cache.get(result.variant.url);
        return (
          entry?.bytes ?? 'It could not be stored: it is no-store, or private without keepPrivate, or there is no room.'
        );
      }
      if (mayPass(result)) return 'The server could not be reached, or is failing.';
      if (fresh && result === 'unreadable') return 'The file is missing, or the server sends no CORS headers for it.';
    }
    return 'The file is missing, refused, or not a whole image.';
  }

  /** Takes over a variant that a page fetched by itself, from the page's bytes or the HTTP cache. */
  async takeOver(shown: Shown, caller: Caller): Promise<void> {
    const { url, body, policy = 'public', credentials } = shown;
    await this.cache.ready();
    const image = await this.manifests.find(url, caller).catch(() => undefined);
    const variant =
      image?.variants.find((each) => unmarked(each.url) === shown.variant.url) ??
      markedIfNamedByStranger(shown.variant, url);
    const entry = this.cache.get(variant.url);
    if (entry) return this.cache.touch(entry, url);
    if (!image) return;
    const wanted = { url, image, variant };
    const file = body && asFile({ body, policy }, 'pack');
    if (file) return this.store.keep(wanted, file, caller);
    // What the HTTP cache has not kept could not be kept here either, and may work only once.
    // A resizer's answer varies by `Accept`, which a worker cannot repeat exactly, so that is asked for again.
    const mayBeUncacheable = !image.immutable && !image.unlisted && isOwn(variant.url);
    const onlyIfCached = mayBeUncacheable ? await hasHttpCache() : false;
    await this.store.fetch(wanted, caller, onlyIfCached ? ONLY_IF_CACHED : { cache: 'force-cache', credentials });
    // An open page goes on fetching a replaced pyramid's tiles by itself.
    if (isTilesKey(url)) await this.prune(url, caller);
  }

  /**
   * Lets go of an image's files that are no longer listed. A changed image keeps its old one until a new one is stored,
   * or it would be broken offline; if it was pinned, the new one is fetched now. The image is looked up here, since a
   * deploy may come while a file is on its way.
   */
  async prune(url: string, caller: Caller): Promise<void> {
    const image = await this.manifests.find(url, caller);
    if (!image && this.manifests.hasBadEntriesOver(url)) return;
    if (isTilesKey(url)) return pruneTiles(this.cache, url, image);
    for (const entry of this.cache.entriesOf(url)) {
      if (image?.variants.some((variant) => variant.url === entry.variant.url)) continue;
      const need = entry.variant.width < Infinity ? entry.variant : vectorNeed(entry.variant.drawnFor ?? MAX_SIDE);
      if (image && entry.pinned && typeof (await this.pin(url, need, caller, groupsOf(entry))) === 'string') continue;
      if (image?.variants.some((variant) => this.cache.get(variant.url)) ?? true) await this.cache.release(entry, url);
    }
  }

  /** The logical URLs under which files of an image may be stored, the closest first. */
  #withRelatives(url: string): string[] {
    const appearances = this.cache.mayHaveOtherAppearances(url) ? otherAppearanceUrls(url) : [];
    return [url, ...appearances, ...this.cache.otherCrops(url)];
  }

  /** The plain artwork stands in for an appearance that cannot be had. With no network, any stored appearance or crop is better than none. */
  async #deliverInAnyAppearance(url: string, need: Need, caller: Caller): Promise<Delivery | Fault | undefined> {
    const own = await this.#deliver(url, need, caller);
    if (typeof own !== 'string') return own;
    // A batch leaves a failing image to its own request.
    if (!caller.request) return own;
    const plain = appearanceIn(url) ? await this.#deliver(plainUrl(url), need, caller) : undefined;
    if (typeof plain === 'object') return { ...plain, standIn: standInKind(own) };
    if (!mayPass(own)) return own;
    return (await this.#firstStored(this.#withRelatives(url).slice(1), need, caller, own)) ?? own;
  }

  async #firstStored(urls: readonly string[], need: Need, caller: Caller, fault: Fault): Promise<Delivery | undefined> {
    for (const url of urls) {
      const stored = await this.#standIn(url, need, caller, fault);
      if (stored) return stored;
    }
    return undefined;
  }

  async #deliver(url: string, need: Need, caller: Caller): Promise<Delivery | Fault | undefined> {
    let image: ManifestImage | undefined;
    try {
      image = await this.manifests.find(url, caller);
    } catch (error) {
      const fault = (error as Error).cause instanceof TypeError ? 'failing' : 'server error';
      return (await this.#standIn(url, need, caller, fault)) ?? fault;
    }
    if (!image?.variants.length) return undefined;
    const size = needFor(need, image);
    let result = await this.#best(url, image, size, caller);
    if (typeof result === 'string' && !mayPass(result)) {
      // A deploy may have replaced the file.
      const failed = rankVariants(image.variants, size)[0]!.url;
      image = (await this.manifests.find(url, caller, true).catch(() => undefined)) ?? image;
      const best = rankVariants(image.variants, size)[0];
      if (best && best.url !== failed) result = await this.#best(url, image, size, caller);
    }
    if (typeof result !== 'string') return result;
    return (await this.#substitute(url, image, size, caller, result)) ?? result;
  }

  async #best(
    url: string,
    image: ManifestImage,
    size: Size,
    caller: Caller,
    pin?: readonly string[],
  ): Promise<Delivery | Fault> {
    const ranked = rankVariants(image.variants, size);
    const best = ranked[0]!;
    const atHand = ranked.find((variant) => canReplace(image, variant, best) && this.cache.get(variant.url));
    const hit = atHand ? await this.reader.current({ url, image, variant: atHand, pin }, caller) : undefined;
    const neighbour = ranked[1] && isEnough(ranked[1], size) ? ranked[1] : undefined;
    return hit ?? this.#fetch({ url, image, variant: best, pin }, caller, neighbour);
  }

  /** What to show in place of the best variant. */
  async #substitute(
    url: string,
    image: ManifestImage,
    size: Size,
    caller: Caller,
    fault: Fault,
  ): Promise<Delivery | undefined> {
    // Where one file under a lasting name is refused, the others may be too. None is shown without being asked for.
    const isRefused = (fault === 'denied' || fault === 'gone') && !isBuiltFile(image.variants[0]!.url);
    const stored = async (): Promise<Delivery | undefined> =>
      isRefused ? undefined : this.#standIn(url, size, caller, fault, image);
    const nextBest = (): Promise<Delivery | undefined> => this.#nextBest(url, image, size, caller, isRefused);
    const attempts = mayPass(fault) ? [stored, nextBest] : [nextBest, stored];
    for (const attempt of isNetworkFault(fault) ? [stored] : attempts) {
      const delivery = await attempt();
      if (delivery) return { ...delivery, standIn: standInKind(fault) };
    }
    return undefined;
  }

  /** The nearest larger stored variant, else the largest. One that a deploy has replaced is the last resort. */
  async #standIn(
    url: string,
    need: Need,
    caller: Caller,
    fault: Fault,
    image?: ManifestImage,
  ): Promise<Delivery | undefined> {
    const listed = (image?.variants ?? []).flatMap((variant) => this.cache.get(variant.url)?.variant ?? []);
    const stored = this.cache.entriesOf(url).map(({ variant }) => variant);
    const base = image ?? rankVariants(stored, { width: 0, height: 0 })[0] ?? { width: 1, height: 1 };
    const size = typeof need === 'number' ? scaleSize(base, need) : need;
    for (const variant of [...rankVariants(listed, size), ...rankVariants(stored, size)]) {
      const entry = this.cache.get(variant.url);
      if (!entry || !this.store.mayStandIn(entry, fault)) continue;
      const hit = await this.reader.read(entry, url, caller);
      if (hit) return { ...hit, standIn: 'unreachable' };
    }
    return undefined;
  }

  async #nextBest(
    url: string,
    image: ManifestImage,
    size: Size,
    caller: Caller,
    mustAsk: boolean,
  ): Promise<Delivery | undefined> {
    // A batch leaves a failing image to its own request, which may also be answered without CORS.
    if (!caller.request || image.unlisted?.isFromHandler) return undefined;
    for (const variant of rankVariants(image.variants, size).slice(1, MAX_FALLBACKS)) {
      const wanted = { url, image, variant };
      const hit = mustAsk ? undefined : await this.reader.current(wanted, caller);
      const result = hit ?? (await this.#fetch(wanted, caller));
      if (typeof result !== 'string') return result;
      if (isNetworkFault(result)) return undefined;
    }
    // The file under the logical name is the plain artwork.
    if (appearanceIn(url)) return undefined;
    const file = await download(url, { request: caller.request, signal: caller.signal });
    if (typeof file === 'string') return undefined;
    return { ...file, variant: { url, width: image.width, height: image.height } };
  }

  /** A page does not wait while a file is checked to be everybody's. */
  #download(wanted: Wanted, caller: Caller): Promise<(File & Pick<Delivery, 'storing'>) | Fault> {
    return new Promise((resolve, reject) => {
      const early = (file: File): unknown => file.policy ?? wanted.pin ?? resolve({ ...file, storing });
      const storing: Promise<void> = this.store.fetch({ ...wanted, early }, caller).then(async (result) => {
        resolve(result);
        // Pruning fetches a pinned file's replacement, so one that cannot be stored must not start it again.
        if (typeof result !== 'string' && this.cache.get(wanted.variant.url)) await this.prune(wanted.url, caller);
      }, reject);
      caller.background(storing);
    });
  }

  async #fetch(wanted: Wanted, caller: Caller, neighbour?: Variant): Promise<Delivery | Fault> {
    const { variant } = wanted;
    const request = caller.request?.mode === 'no-cors' && !isCookieless(variant.url) ? caller.request : undefined;
    const result = request && this.opaque.lacksCors(variant.url) ? 'unreadable' : await this.#download(wanted, caller);
    if (typeof result !== 'string') {
      this.opaque.wasRead(variant.url);
      return {
        variant,
        from: result.from,
        body: result.body,
        type: result.type,
        base: result.base,
        storing: result.storing,
      };
    }
    // Another origin was asked without cookies, which a plain `<img>` would have sent.
    const mayShowOpaque = result === 'unreadable' || (result === 'denied' && !isOwn(variant.url));
    if (!request || !mayShowOpaque) return result;
    const opaque = await this.opaque.fetch(variant.url, request, neighbour?.url, caller.signal);
    return opaque ? { variant, from: 'network', opaque } : result;
  }
}
