import { isRefusal } from '../../src/browser/net/cache-policy.js';
import type { Operations } from '../../src/core/protocol/protocol.js';
import { checkEarlierPages, moveEarlierImages } from '../earlier-releases/unchecked-pages.js';
import { listen } from '../listen.js';
import { hasHttpCache, ONLY_IF_CACHED } from '../network/http-cache.js';
import { isOwn } from '../network/image-request.js';
import { workerCache } from '../storage/worker-cache.js';
import { networkFirst, type PageHandler, type PageListener } from './network-first.js';
import { PageStore } from './page-store.js';

declare const self: ServiceWorkerGlobalScope;

type KeptPage = Operations['keepPage']['output'];

interface PageRoute {
  takes(request: Request): boolean;
  handle: PageHandler;
}

/**
 * Keeps the site's visited pages with their scripts, styles and fonts, and with `keepsImages` their images. The
 * network always comes first. The route is returned, to be registered after any that is more particular.
 */
export function keepPages(
  timeout: number,
  keepsPrivate: boolean,
  keepsImages: boolean,
  onPage?: PageListener,
): PageRoute {
  const newStore = (): PageStore => new PageStore(keepsPrivate, keepsImages);

  /** A file's destination is not known. */
  async function keep(store: PageStore, url: string, response: Response, destination: 'document' | ''): Promise<void> {
    try {
      await store.update(url, response, destination);
    } finally {
      if (!response.bodyUsed) void response.body?.cancel();
    }
  }

  async function fetchAndKeep(url: string, init: RequestInit, destination: 'document' | ''): Promise<void> {
    if (isOwn(url)) await keep(newStore(), url, await fetch(url, init), destination);
  }

  /** Resolves to a route's own page, with no text if it may not be kept. A route that has none goes on reloading as the first page. */
  async function keepOwnPage(url: string): Promise<KeptPage> {
    if (!isOwn(url)) return false;
    const store = newStore();
    const response = await fetch(url);
    if (!response.ok || !/html/.test(response.headers.get('content-type') ?? '')) {
      void response.body?.cancel();
      if (isRefusal(response.status)) await store.removePage(url);
      return false;
    }
    const copy = store.wouldKeep(url, response, 'document') && response.clone();
    await keep(store, url, response, 'document');
    return { url: response.url, text: copy ? await copy.text() : '' };
  }

  /** The first URL is the page's. */
  const takeOver = (urls: string[], init: RequestInit): Promise<unknown> =>
    Promise.allSettled(urls.map((url, i) => fetchAndKeep(url, init, i ? '' : 'document')));

  const { handle, hasServed } = networkFirst(newStore, timeout, onPage);

  listen({
    // A request is never repeated on the chance that it may be: a confirmation link works only once.
    async visited(urls, _caller, answer) {
      if (await hasHttpCache()) await takeOver(urls, ONLY_IF_CACHED);
      answer(true);
    },
    async served(urls, { clientId }, answer) {
      if (!(await hasServed(clientId)) && (await hasHttpCache())) await takeOver(urls, ONLY_IF_CACHED);
      answer(true);
    },
    async visitedStatic(urls, _caller, answer) {
      if (!(await hasHttpCache())) await takeOver(urls, {});
      answer(true);
    },
    async keepPage(url, _caller, answer) {
      answer(await keepOwnPage(url));
    },
    async keepFiles(urls, _caller, answer) {
      await Promise.allSettled(urls.map((url) => fetchAndKeep(url, {}, '')));
      answer(true);
    },
    async routed({ from, to }, _caller, answer) {
      if (isOwn(from) && isOwn(to)) await newStore().addRoute(from, to);
      answer(true);
    },
  });

  self.addEventListener('activate', (event) => {
    // The worker before this one went on storing files while this one installed.
    workerCache().database.reconnect();
    const moving = Promise.allSettled([moveEarlierImages()]);
    event.waitUntil(moving);
    void Promise.allSettled([moving.then(checkEarlierPages)]);
  });

  return {
    takes: (request) => request.method === 'GET' && isOwn(request.url) && newStore().takes(request),
    handle,
  };
}
