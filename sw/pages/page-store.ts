import { withParameter } from '../../src/core/protocol/request-url.js';
import { cachePolicyOf, isRefusal } from '../../src/browser/net/cache-policy.js';
import { isOwn } from '../network/image-request.js';
import {
  checkPublic,
  checkRedirect,
  knownPolicy,
  markedAs,
  versionOf,
  type Received,
} from '../network/public-check.js';
import { match, MAX_FILES, pagesCache, routesCache, trim, watchClearing } from './page-caches.js';
import { pageKey } from './page-key.js';
import { dropImages, findImage, putImage, readImage } from './plain-images.js';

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

/** What the URLs of all the sizes of a picture from `mri-img site` start with. */
const stemIn = (url: string): string | undefined => /^(.*\/mri-site\/\w+\.)\d+\.\w+$/.exec(url)?.[1];

const redirectKey = (url: string): string => withParameter(pageKey(url), 'mri-moved');

const copyOf = async (url: string): Promise<Response | undefined> =>
  (await match(pageKey(url), pagesCache())) ?? findImage(pageKey(url));

/**
 * The kept pages and their files, and the rules for what is kept and when it is shown. Each request or message has a store of
 * its own, whose writes reject once the caches have been cleared.
 */
export class PageStore {
  readonly #keepsPrivate: boolean;
  readonly #keepsImages: boolean;
  readonly #isCleared = watchClearing();

  constructor(keepsPrivate: boolean, keepsImages: boolean) {
    this.#keepsImages = keepsImages;
    this.#keepsPrivate = keepsPrivate;
  }

  /** The page's script asks with `only-if-cached` which other sizes of a picture are stored. */
  takes({ url, destination, cache }: Request): boolean {
    const isForImage = destination === 'image' || cache === 'only-if-cached' || isSiteManifest(url);
    return destination in TYPES_BY_DESTINATION || (this.#keepsImages && isForImage);
  }

  /** Whether `update()` would read the body. */
  wouldKeep(url: string, response: Response, destination: RequestDestination): boolean {
    return !!this.#placeFor(url, response, destination);
  }

  /** Stores a response, or removes the copy that it outdates. A server's failure changes nothing. */
  async update(
    url: string,
    response: Response,
    destination: RequestDestination,
    accept?: string | null,
  ): Promise<void> {
    const { status, redirected, type, headers } = response;
    const place = this.#placeFor(url, response, destination);
    const isMoved = redirected || type === 'opaqueredirect';
    if (isMoved) await this.#removeCopy(url);
    else if (isRefusal(status) || (status === 200 && this.#isForbidden(response))) await this.#remove(url);
    const stem = isRefusal(status) && stemIn(url);
    if (stem) await dropImages((each) => each.startsWith(stem));
    if (!place) return;
    const body = place === 'images' ? await readImage(response) : new Uint8Array(await response.arrayBuffer());
    if (!body) return;
    const ownUrl = redirected ? response.url : url;
    const policy = await this.#policyOf({ url: ownUrl, accept, headers, body });
    if (policy === 'private' && !this.#keepsPrivate) return this.#remove(ownUrl);
    if (!policy || this.#isCleared()) return;
    const [key, marked] = [pageKey(ownUrl), markedAs(policy, headers)];
    if (place === 'images') await putImage(key, body, marked);
    else await (await this.#open(pagesCache())).put(key, new Response(body, { headers: marked }));
    if (redirected) await this.addRedirect(url, ownUrl);
  }

  /** Drops the oldest files. It is called before a page's own arrive, so that a page never evicts those. */
  async makeRoom(isPageNew: boolean): Promise<void> {
    await trim(await this.#open(pagesCache()), (isPageNew ? MAX_FILES : MAX_FILES_IN_USE) - 1);
  }

  /** The copy that may be shown for a URL. A private one, or another route's page, needs there to be no network at all. */
  async find(url: string, isOffline: boolean): Promise<Response | undefined> {
    // Release 0.1.0 kept pages with their tracking parameters.
    let copy = (await copyOf(url)) ?? (await match(url, pagesCache()));
    const redirect = !copy && isOffline ? await match(redirectKey(url), routesCache()) : undefined;
    if (!copy && isOffline) copy = redirect ?? (await match(await this.#loadedFrom(url), pagesCache()));
    const policy = copy && knownPolicy(url, copy);
    if (policy === 'public') return copy;
    // One with no policy was stored unchecked, by a release before 0.4.0.
    return isOffline && (!policy || this.#keepsPrivate) ? copy : undefined;
  }

  /** Notes where a URL has led, if what is there has been kept. A redirect's headers are hidden, so it is always checked. */
  async addRedirect(from: string, to: string): Promise<void> {
    if (pageKey(from) === pageKey(to)) return;
    const [isKept, earlier] = await Promise.all([copyOf(to), match(redirectKey(from), routesCache())]);
    const isKnown = earlier?.headers.get('location') === to && cachePolicyOf(earlier.headers) === 'public';
    const isPublic = isKept && (isKnown || (await checkRedirect(from, to)) === 'same');
    const cache = await this.#open(routesCache());
    if (isPublic || (isKept && this.#keepsPrivate)) {
      const headers = { location: to, 'cache-control': isPublic ? 'public' : 'private' };
      await cache.put(redirectKey(from), new Response(null, { status: 302, headers }));
    } else await cache.delete(redirectKey(from));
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

  /** Leaves a route that has this URL. */
  async removePage(url: string): Promise<void> {
    const pages = await this.#open(pagesCache());
    await Promise.all([url, pageKey(url)].map((key) => pages.delete(key, { ignoreVary: true })));
  }

  /** A cache that was opened in time is deleted with whatever is put in it later. */
  async #open(name: string): Promise<Cache> {
    if (this.#isCleared()) throw new Error('The caches have been cleared.');
    return caches.open(name);
  }

  /** Undefined where the server fails to say. Each version of a file is checked once. */
  async #policyOf(received: Received): Promise<'public' | 'private' | undefined> {
    const known = knownPolicy(received.url, { headers: received.headers, redirected: false });
    if (known) return known === 'public' ? known : 'private';
    const copy = await copyOf(received.url);
    if (copy && cachePolicyOf(copy.headers) === 'public') {
      const kept = { headers: copy.headers, body: new Uint8Array(await copy.arrayBuffer()) };
      if ((await versionOf(kept)) === (await versionOf(received))) return 'public';
    }
    const verdict = await checkPublic(received);
    if (verdict === 'same') return 'public';
    return verdict === 'unknown' && !this.#keepsPrivate ? undefined : 'private';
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
    // Hosts give new formats odd types, so an image is told by its bytes.
    const mayBeImage = type.startsWith('image/') || (!isNavigation && !/^(video|audio|multipart)/.test(type));
    return this.#keepsImages && mayBeImage ? 'images' : undefined;
  }

  async #loadedFrom(url: string): Promise<string> {
    const route = await match(pageKey(url), routesCache());
    return route ? route.text() : pageKey(url);
  }

  async #remove(url: string): Promise<void> {
    await Promise.all([this.#removeCopy(url), (await this.#open(routesCache())).delete(redirectKey(url))]);
  }

  async #removeCopy(url: string): Promise<void> {
    const routes = await this.#open(routesCache());
    await Promise.all([this.removePage(url), routes.delete(pageKey(url)), dropImages((each) => each === pageKey(url))]);
  }
}
