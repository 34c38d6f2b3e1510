import { withParameter } from '../../src/core/protocol/request-url.js';
import { cachePolicyOf, isRefusal } from '../../src/net/cache-policy.js';
import { isOwn } from '../network/image-request.js';
import type { ImageShelf } from './image-shelf.js';
import { cacheOpener, imagesCache, pagesCache, routesCache } from './page-caches.js';
import { pageKey } from './page-key.js';

const MAX_FILES = 200;
/** While no page changes, the files that are stored are in use, and only those with a new URL each time add to them. */
const MAX_FILES_IN_USE = 2000;
/** Anything larger is a download, whatever its type. */
const MAX_FILE_BYTES = 50_000_000;

/** A host's fallback page answers for a missing script too, and must not take the script's place. */
const TYPES_BY_DESTINATION: Partial<Record<RequestDestination, RegExp>> = {
  document: /html/,
  iframe: /html/,
  script: /script/,
  style: /css/,
  font: /font|octet-stream/,
};

const isSiteManifest = (url: string): boolean => /\/mri-site\/manifest\.\w+\.json$/.test(url);

/** Many hosts have no type for fonts. */
function typesFor(url: string, destination: RequestDestination): RegExp | undefined {
  if (destination) return TYPES_BY_DESTINATION[destination];
  if (isSiteManifest(url)) return /json/;
  return /\.(woff2?|[ot]tf)([?#]|$)/i.test(url) ? TYPES_BY_DESTINATION.font : /script|css|font/;
}

const redirectKey = (url: string): string => withParameter(pageKey(url), 'mri-moved');

async function trim(cache: Cache, most = MAX_FILES): Promise<void> {
  for (const oldest of (await cache.keys()).slice(0, -most)) await cache.delete(oldest);
}

const match = (url: string, cacheName: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);

/**
 * The kept pages and their files, and the rules for what is kept and when it is shown. Each request or message has a store of
 * its own, whose writes reject once the caches have been cleared.
 */
export class PageStore {
  readonly #keepsPrivate: boolean;
  readonly #images?: ImageShelf;
  readonly #open = cacheOpener();

  constructor(keepsPrivate: boolean, images?: ImageShelf) {
    this.#images = images;
    this.#keepsPrivate = keepsPrivate;
  }

  takes({ url, destination }: Request): boolean {
    return destination in TYPES_BY_DESTINATION || (!!this.#images && (destination === 'image' || isSiteManifest(url)));
  }

  /** Whether `update()` would read the body. */
  wouldKeep(url: string, response: Response, destination: RequestDestination): boolean {
    return !!this.#placeFor(url, response, destination);
  }

  /** Stores a response, or removes the copy that it outdates. A server's failure changes nothing. */
  async update(url: string, response: Response, destination: RequestDestination): Promise<void> {
    const { status, redirected, type } = response;
    const place = this.#placeFor(url, response, destination);
    if (
      redirected ||
      type === 'opaqueredirect' ||
      isRefusal(status) ||
      (status === 200 && this.#isForbidden(response))
    ) {
      await this.#remove(url);
    }
    const key = pageKey(redirected ? response.url : url);
    // A response that is marked as redirected cannot answer a navigation.
    const copy = place && redirected ? new Response(response.body, response) : response;
    if (place === 'pages') await (await this.#open(pagesCache())).put(key, copy);
    if (place === 'images') await this.#images!.offer(key, copy, this.#open);
    if (place && redirected) await this.addRedirect(url, response.url);
  }

  /** Drops the oldest files. It is called before a page's own arrive, so that a page never evicts those. */
  async makeRoom(isPageNew: boolean): Promise<void> {
    await trim(await this.#open(pagesCache()), (isPageNew ? MAX_FILES : MAX_FILES_IN_USE) - 1);
  }

  /** The copy that may be shown for a URL. A private one, or another route's page, needs there to be no network at all. */
  async find(url: string, isOffline: boolean): Promise<Response | undefined> {
    // Release 0.1.0 kept pages with their tracking parameters.
    let copy = (await match(pageKey(url), pagesCache())) ?? (await match(url, pagesCache()));
    copy ??= await match(pageKey(url), imagesCache());
    const redirect = !copy && isOffline ? await match(redirectKey(url), routesCache()) : undefined;
    if (redirect) return redirect;
    if (!copy && isOffline) copy = await match(await this.#loadedFrom(url), pagesCache());
    if (!copy || cachePolicyOf(copy.headers) === 'public') return copy;
    return isOffline && this.#keepsPrivate ? copy : undefined;
  }

  /** Notes where a URL has led, if what is there has been kept. */
  async addRedirect(from: string, to: string): Promise<void> {
    const isKept = (await match(pageKey(to), pagesCache())) ?? (await match(pageKey(to), imagesCache()));
    if (!isKept || pageKey(from) === pageKey(to)) return;
    const cache = await this.#open(routesCache());
    await cache.put(redirectKey(from), Response.redirect(to));
    await trim(cache);
  }

  /** Notes that the page loaded from one URL also shows another. */
  async addRoute(from: string, to: string): Promise<void> {
    const page = (await match(pageKey(from), pagesCache())) ? pageKey(from) : await this.#loadedFrom(from);
    if (pageKey(to) === page) return;
    const cache = await this.#open(routesCache());
    await cache.put(pageKey(to), new Response(page));
    await trim(cache);
  }

  #isForbidden({ headers }: Response): boolean {
    const policy = cachePolicyOf(headers);
    return policy === 'no-store' || (policy === 'private' && !this.#keepsPrivate);
  }

  #placeFor(url: string, response: Response, destination: RequestDestination): 'pages' | 'images' | undefined {
    const header = (name: string): string => response.headers.get(name) ?? '';
    const type = header('content-type');
    if (response.status !== 200 || this.#isForbidden(response) || (response.redirected && !isOwn(response.url))) {
      return undefined;
    }
    const isNavigation = destination === 'document' || destination === 'iframe';
    if (
      +header('content-length') > MAX_FILE_BYTES ||
      (isNavigation && /^attachment/i.test(header('content-disposition')))
    ) {
      return undefined;
    }
    if (typesFor(url, destination)?.test(type)) return 'pages';
    // Hosts give new formats odd types, so the shelf tells an image by its bytes.
    const mayBeImage = type.startsWith('image/') || (!isNavigation && !/^(video|audio|multipart)/.test(type));
    return this.#images && mayBeImage ? 'images' : undefined;
  }

  async #loadedFrom(url: string): Promise<string> {
    const route = await match(pageKey(url), routesCache());
    return route ? route.text() : pageKey(url);
  }

  async #remove(url: string): Promise<void> {
    const [pages, routes] = await Promise.all([this.#open(pagesCache()), this.#open(routesCache())]);
    await Promise.all([
      pages.delete(url, { ignoreVary: true }),
      pages.delete(pageKey(url), { ignoreVary: true }),
      routes.delete(pageKey(url)),
      routes.delete(redirectKey(url)),
      this.#images?.remove(pageKey(url), this.#open),
    ]);
  }
}
