import { imageType } from '../../src/core/image-type.js';
import type { ManifestImage, Variant } from '../../src/core/manifest.js';
import type { Report, Shown } from '../../src/core/protocol.js';
import { needFor, type Need } from '../../src/core/request-url.js';
import { canReplace, MAX_FALLBACKS, rankVariants } from '../../src/core/resolve.js';
import { scaleSize, type Size } from '../../src/core/size.js';
import type { Caller } from '../caller.js';
import { asFile, download, type Fault } from '../network/downloader.js';
import { Database, type Bytes, type Entry } from '../storage/database.js';
import { VariantCache } from '../storage/variant-cache.js';
import { ManifestStore } from './manifest-store.js';
import { VariantStore, type Wanted } from './variant-store.js';

export type Delivery = Report & ({ readonly body: Bytes; readonly type: string } | { readonly opaque: Response });

export interface ServerOptions {
  readonly name: string;
  readonly maxBytes: number;
  readonly timeout: number;
}

/** Answers a need for a logical image with the best file that can be had. */
export class ImageServer {
  readonly manifests: ManifestStore;
  readonly cache: VariantCache;
  readonly store: VariantStore;
  readonly #timeout: number;

  constructor({ name, maxBytes, timeout }: ServerOptions) {
    const database = new Database(name);
    this.#timeout = timeout;
    this.cache = new VariantCache(database, maxBytes);
    this.store = new VariantStore(this.cache, timeout);
    this.manifests = new ManifestStore(
      database,
      {
        inUse: () => this.cache.ready.then(() => this.cache.images()),
        deployed: async (urls, isComplete, caller) => {
          await Promise.all(
            urls.map(async (url) => {
              const image = await this.manifests.find(url, caller);
              if (image || isComplete) await this.#prune(url, image, caller);
            }),
          );
        },
      },
      timeout,
    );
  }

  /** Undefined where no manifest lists the URL, or nothing can be had. */
  async deliver(url: string, need: Need, caller: Caller): Promise<Delivery | undefined> {
    await this.cache.ready;
    const work = this.#deliver(url, need, caller);
    caller.background(work);
    if (!this.cache.entriesOf(url).length) return work;
    // A hanging network is treated as an absent one. The download goes on, for the page's next try.
    let timer: number | undefined;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, this.#timeout))).then(
      async () => (await this.standIn(url, need, caller)) ?? work,
    );
    return Promise.race([work, late]).finally(() => clearTimeout(timer));
  }

  /** The nearest larger stored variant, else the largest. One that a deploy has replaced is the last resort. */
  async standIn(url: string, need: Need, caller: Caller, image?: ManifestImage): Promise<Delivery | undefined> {
    const listed = (image?.variants ?? []).flatMap((variant) => this.cache.get(variant.url)?.variant ?? []);
    const stored = this.cache.entriesOf(url).map(({ variant }) => variant);
    const size =
      typeof need === 'number'
        ? scaleSize(image ?? rankVariants(stored, { width: 0, height: 0 })[0] ?? { width: 1, height: 1 }, need)
        : need;
    for (const variant of [...rankVariants(listed, size), ...rankVariants(stored, size)]) {
      const hit = await this.#stored(url, variant, caller);
      if (hit) return { ...hit, standIn: 'unreachable' };
    }
    return undefined;
  }

  /** Stores and pins the variant for a need. Resolves to its bytes, or to the reason why not. */
  async pin(url: string, need: Need, caller: Caller): Promise<number | string> {
    await this.cache.ready;
    for (const fresh of [false, true]) {
      const image = await this.manifests.find(url, caller, fresh).catch(() => undefined);
      if (!image) return 'The worker has no manifest that lists it.';
      const size = needFor(need, image);
      const result = await this.#best(url, image, size, caller, true);
      if (typeof result !== 'string') {
        return this.cache.get(result.variant.url)?.bytes ?? 'It could not be stored: no-store, or no room.';
      }
      if (result !== 'broken') return 'The server could not be reached, or sends no CORS headers.';
    }
    return 'The file is missing or is not a whole image.';
  }

  /** Takes over a variant that a page fetched by itself, from the page's bytes or the HTTP cache. */
  async adopt({ url, variant, body, credentials }: Shown, caller: Caller): Promise<void> {
    await this.cache.ready;
    const image = await this.manifests.find(url, caller).catch(() => undefined);
    const entry = this.cache.get(variant.url);
    if (entry) return void (await this.cache.touch(entry, url));
    if (!image) return;
    const file = asFile(body, 'pack');
    const wanted = { url, image, variant };
    await (file
      ? this.store.keep(wanted, file, caller)
      : this.store.fetch(wanted, caller, { cache: 'force-cache', credentials }));
  }

  async #deliver(url: string, need: Need, caller: Caller): Promise<Delivery | undefined> {
    let image = await this.manifests.find(url, caller).catch(() => null);
    if (!image) return image === null ? this.standIn(url, need, caller) : undefined;
    const size = needFor(need, image);
    let result = await this.#best(url, image, size, caller);
    if (result === 'broken') {
      const failed = rankVariants(image.variants, size)[0]!.url;
      image = (await this.manifests.find(url, caller, true).catch(() => undefined)) ?? image;
      if (rankVariants(image.variants, size)[0]!.url !== failed) result = await this.#best(url, image, size, caller);
    }
    if (typeof result !== 'string') return result;
    const standIn = result === 'broken' ? result : 'unreachable';
    const stored = (): Promise<Delivery | undefined> => this.standIn(url, size, caller, image);
    const other =
      (standIn === 'unreachable' && (await stored())) ||
      (await this.#nextBest(url, image, size, caller)) ||
      (await stored());
    return other && { ...other, standIn };
  }

  async #best(url: string, image: ManifestImage, size: Size, caller: Caller, pin?: boolean): Promise<Delivery | Fault> {
    const ranked = rankVariants(image.variants, size);
    const best = ranked[0]!;
    const atHand = ranked.find((variant) => canReplace(image, variant, best) && this.cache.get(variant.url));
    return (
      (atHand && (await this.#current({ url, image, variant: atHand, pin }, caller))) ??
      this.#fetch({ url, image, variant: best, pin }, caller)
    );
  }

  async #nextBest(url: string, image: ManifestImage, size: Size, caller: Caller): Promise<Delivery | undefined> {
    // A batch leaves a failing image to its own request, which may also be answered without CORS.
    if (!caller.request) return undefined;
    for (const variant of rankVariants(image.variants, size).slice(1, MAX_FALLBACKS)) {
      const result =
        (await this.#current({ url, image, variant }, caller)) ?? (await this.#fetch({ url, image, variant }, caller));
      if (typeof result !== 'string') return result;
    }
    const file = await download(url, { request: caller.request });
    return typeof file === 'string'
      ? undefined
      : { ...file, variant: { url, width: image.width, height: image.height } };
  }

  async #fetch(wanted: Wanted, caller: Caller): Promise<Delivery | Fault> {
    const { url, image, variant } = wanted;
    const result = await this.store.fetch(wanted, caller);
    if (typeof result !== 'string') {
      caller.background(this.#prune(url, image, caller));
      return { variant, from: result.from, body: result.body, type: result.type };
    }
    const opaque =
      result === 'blocked' &&
      caller.request?.mode === 'no-cors' &&
      (await this.store.fetchOpaque(variant.url, caller.request));
    return opaque ? { variant, from: 'network', opaque } : result;
  }

  async #current(wanted: Wanted, caller: Caller): Promise<Delivery | undefined> {
    const hit = await this.#stored(wanted.url, wanted.variant, caller, wanted.pin);
    if (hit) this.store.revalidate(wanted, hit.entry, caller);
    return hit;
  }

  async #stored(
    url: string,
    variant: Variant,
    caller: Caller,
    pin?: boolean,
  ): Promise<(Delivery & { entry: Entry }) | undefined> {
    const entry = this.cache.get(variant.url);
    const body = entry && (await this.cache.body(entry));
    if (!body) return undefined;
    if (!imageType(body)) return void (await this.store.drop(variant.url));
    caller.background(this.cache.touch(entry, url, pin));
    return { variant, from: 'cache', body, type: entry.type, entry };
  }

  /**
   * Lets go of an image's files that are no longer listed. A changed image keeps its old one until a new one is stored,
   * or it would be broken offline; if it was pinned, the new one is fetched now.
   */
  async #prune(url: string, image: ManifestImage | undefined, caller: Caller): Promise<void> {
    for (const entry of this.cache.entriesOf(url)) {
      if (image?.variants.some((variant) => variant.url === entry.variant.url)) continue;
      const size = entry.variant.width < Infinity ? entry.variant : 64;
      if (image && entry.pinned && typeof (await this.pin(url, size, caller)) === 'string') continue;
      if (image?.variants.some((variant) => this.cache.get(variant.url)) ?? true) await this.cache.release(entry, url);
    }
  }
}
