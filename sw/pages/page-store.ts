import { withParameter } from '../../src/core/protocol/request-url.js';
import { cachePolicyOf, isRefusal } from '../../src/net/cache-policy.js';
import { isOwn } from '../network/image-request.js';
import type { ImageShelf } from './image-shelf.js';
import { imagesCache, pagesCache, routesCache } from './page-caches.js';
import { pageKey } from './page-key.js';

const MAX_FILES = 200;

const redirectKey = (url: string): string => withParameter(pageKey(url), 'mri-moved');

async function trim(cache: Cache): Promise<void> {
  for (const oldest of (await cache.keys()).slice(0, -MAX_FILES)) await cache.delete(oldest);
}

const match = (url: string, cacheName: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);

/** The kept pages and their files, and the rules for what is kept and when it is shown. */
export class PageStore {
  readonly #keepsPrivate: boolean;
  readonly #images?: ImageShelf;

  constructor(keepsPrivate: boolean, images?: ImageShelf) {
    this.#images = images;
    this.#keepsPrivate = keepsPrivate;
  }

  /** Stores a response, or removes the copy that it outdates. A server's failure changes nothing. */
  async update(url: string, response: Response, types: RegExp): Promise<void> {
    const { status, headers } = response;
    const policy = cachePolicyOf(headers);
    const hasMoved = response.redirected || response.type === 'opaqueredirect';
    const isForbidden = policy === 'no-store' || (policy === 'private' && !this.#keepsPrivate);
    if (hasMoved || isRefusal(status) || (status === 200 && isForbidden)) {
      await this.#remove(url);
      if (response.redirected && isOwn(response.url)) {
        // A response that is marked as redirected cannot answer a navigation.
        await this.update(response.url, new Response(response.clone().body, response), types);
        await this.addRedirect(url, response.url);
      }
    } else if (status === 200 && types.test(headers.get('content-type') ?? '')) {
      const cache = await caches.open(pagesCache());
      await cache.put(pageKey(url), response);
      await trim(cache);
    } else if (status === 200) {
      await this.#images?.offer(pageKey(url), response);
    }
    if (!response.bodyUsed) void response.body?.cancel();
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
    const cache = await caches.open(routesCache());
    await cache.put(redirectKey(from), Response.redirect(to));
    await trim(cache);
  }

  /** Notes that the page loaded from one URL also shows another. */
  async addRoute(from: string, to: string): Promise<void> {
    const page = (await match(pageKey(from), pagesCache())) ? pageKey(from) : await this.#loadedFrom(from);
    if (pageKey(to) === page) return;
    const cache = await caches.open(routesCache());
    await cache.put(pageKey(to), new Response(page));
    await trim(cache);
  }

  async #loadedFrom(url: string): Promise<string> {
    const route = await match(pageKey(url), routesCache());
    return route ? route.text() : pageKey(url);
  }

  async #remove(url: string): Promise<void> {
    const [pages, routes] = await Promise.all([caches.open(pagesCache()), caches.open(routesCache())]);
    await Promise.all([
      pages.delete(url, { ignoreVary: true }),
      pages.delete(pageKey(url), { ignoreVary: true }),
      routes.delete(pageKey(url)),
      routes.delete(redirectKey(url)),
      this.#images?.remove(pageKey(url)),
    ]);
  }
}
