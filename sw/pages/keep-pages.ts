import { Route } from 'workbox-routing';
import { NetworkFirst, type Strategy } from 'workbox-strategies';
import { callerOf } from '../caller.js';
import { listen } from '../listen.js';
import { hasHttpCache, ONLY_IF_CACHED } from '../network/http-cache.js';
import { isOwn } from '../network/image-request.js';
import type { ImageShelf } from './image-shelf.js';
import { pagesCache, pagesEra } from './page-caches.js';
import { PageStore } from './page-store.js';

/** A host's fallback page answers for a missing script too, and must not take the script's place. */
const TYPES_BY_DESTINATION: Partial<Record<RequestDestination, RegExp>> = {
  document: /html/,
  iframe: /html/,
  script: /script/,
  style: /css/,
  font: /font|octet-stream/,
};
/** The store tells an image by its bytes. */
const NO_TYPE = /^(?!)/;
/** For a file whose destination is not known. Many hosts have no type for fonts. */
const typesOf = (url: string): RegExp =>
  /\.(woff2?|[ot]tf)([?#]|$)/i.test(url) ? TYPES_BY_DESTINATION.font! : /script|css|font/;

/** Workbox runs the race between the network and the timeout. What is stored, and what may be shown, is the store's say. */
function networkFirst(store: PageStore, timeout: number): NetworkFirst {
  /** A worker cannot see where a navigation is sent. The page that it ends on has the same id, which is the key here. */
  const redirected = new Map<string, string[]>();

  async function keep({ request, resultingClientId }: FetchEvent, response: Response): Promise<void> {
    const way = redirected.get(resultingClientId) ?? [];
    redirected.delete(resultingClientId);
    if (resultingClientId && response.type === 'opaqueredirect') {
      redirected.set(resultingClientId, [...way, request.url]);
    }
    await store.update(request.url, response, TYPES_BY_DESTINATION[request.destination] ?? NO_TYPE);
    if (response.ok) for (const from of way) await store.addRedirect(from, request.url);
  }

  return new NetworkFirst({
    cacheName: pagesCache(),
    networkTimeoutSeconds: timeout / 1000,
    plugins: [
      {
        async handlerWillStart({ state }) {
          state!.era = pagesEra();
        },
        async fetchDidSucceed({ event, request, response, state }) {
          if (state!.era === pagesEra()) {
            callerOf(event, '').background(keep(event as FetchEvent, response.clone()));
          }
          return response.status >= 500 ? ((await store.find(request.url, false)) ?? response) : response;
        },
        async fetchDidFail({ state }) {
          state!.isOffline = true;
        },
        cacheWillUpdate: async () => null,
        cachedResponseWillBeUsed: ({ request, state }) => store.find(request.url, !!state!.isOffline),
        handlerDidError: async () => Response.error(),
      },
    ],
  });
}

/**
 * Keeps the site's visited pages with their scripts, styles and fonts, and their images if there is a shelf for them. The
 * network always comes first. The route is returned, to be registered after any that is more particular.
 */
export function keepPages(
  timeout: number,
  keepsPrivate: boolean,
  images?: ImageShelf,
): { route: Route; strategy: Strategy } {
  const store = new PageStore(keepsPrivate, images);

  /** The first URL is the page's. */
  async function takeOver(urls: string[], init: RequestInit): Promise<void> {
    const era = pagesEra();
    await Promise.allSettled(
      urls.map(async (url, i) => {
        if (!isOwn(url)) return;
        const response = await fetch(url, init);
        if (era === pagesEra()) await store.update(url, response, i ? typesOf(url) : /html/);
      }),
    );
  }

  listen({
    // A request is never repeated on the chance that it may be: a confirmation link works only once.
    async visited(urls, _caller, answer) {
      if (await hasHttpCache()) await takeOver(urls, ONLY_IF_CACHED);
      answer(true);
    },
    async visitedStatic(urls, _caller, answer) {
      if (!(await hasHttpCache())) await takeOver(urls, {});
      answer(true);
    },
    async routed({ from, to }, _caller, answer) {
      if (isOwn(from) && isOwn(to)) await store.addRoute(from, to);
      answer(true);
    },
  });

  const strategy = networkFirst(store, timeout);
  const route = new Route(
    ({ request, sameOrigin }) =>
      sameOrigin && (request.destination in TYPES_BY_DESTINATION || (!!images && request.destination === 'image')),
    strategy,
  );
  return { route, strategy };
}
