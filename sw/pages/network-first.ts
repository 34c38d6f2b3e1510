import { callerOf } from '../caller.js';
import { hasHttpCache } from '../network/http-cache.js';
import { pagesCache } from './page-caches.js';
import type { PageStore } from './page-store.js';

declare const self: ServiceWorkerGlobalScope;

/** It is told of each page that the network gives, before that is stored. */
export type PageListener = (text: string, earlierText: string | undefined) => Promise<void>;

/** With `theirs`, the site's own worker is answering. Its answer is kept, and replaced only if it fails. */
export type PageHandler = (event: FetchEvent, theirs?: Response | PromiseLike<Response>) => Promise<Response>;

interface NetworkFirst {
  readonly handle: PageHandler;
  /** Whether a page has been answered since the worker started. It waits for what is being stored. */
  hasServed(clientId: string): Promise<boolean>;
}

/** Older pages are taken to be closed. */
const MAX_OPEN_PAGES = 50;

/** Answers from the network, and from the store where that fails or takes more than `timeout` milliseconds. */
export function networkFirst(newStore: () => PageStore, timeout: number, onPage?: PageListener): NetworkFirst {
  /** A worker cannot see where a navigation is sent. The page that it ends on has the same id, which is the key here. */
  const redirected = new Map<string, string[]>();
  /** Where each open page came from. A `changed` one came from the network, and is not the page that was stored. */
  const origins = new Map<string, 'store' | Promise<'changed' | 'unchanged'> | undefined>();
  const storing = new Set<Promise<unknown>>();

  async function compare(store: PageStore, url: string, page: Response): Promise<'changed' | 'unchanged'> {
    const [text, earlierText] = await Promise.all([page.text(), store.find(url, false).then((copy) => copy?.text())]);
    await onPage?.(text, earlierText);
    return text === earlierText ? 'unchanged' : 'changed';
  }

  async function keep(
    store: PageStore,
    event: FetchEvent,
    copy: Response,
    comparison?: Promise<string>,
  ): Promise<void> {
    const { request, clientId, resultingClientId } = event;
    // A worker that has removed itself is started again for its open pages, and knows only that its caches have gone.
    if (request.mode !== 'navigate' && !origins.has(clientId) && !(await caches.has(pagesCache()))) return;
    const way = redirected.get(resultingClientId) ?? [];
    redirected.delete(resultingClientId);
    if (resultingClientId && copy.type === 'opaqueredirect') redirected.set(resultingClientId, [...way, request.url]);
    const origin = await comparison;
    if (origin && request.destination === 'document') await store.makeRoom(origin === 'changed');
    await store.update(request.url, copy, request.destination, request.headers.get('accept'));
    if (copy.ok) for (const from of way) await store.addRedirect(from, request.url);
  }

  // The files of a page that the worker claims are kept only once this cache is there.
  self.addEventListener('activate', (event) => event.waitUntil(Promise.allSettled([caches.open(pagesCache())])));

  async function ask(event: FetchEvent, theirs: Parameters<PageHandler>[1]): Promise<Response> {
    const isVain = !theirs && event.request.cache === 'only-if-cached' && !(await hasHttpCache());
    if (isVain) throw new TypeError('There is no HTTP cache.');
    const response = await (theirs ?? ((await event.preloadResponse) as Response | undefined) ?? fetch(event.request));
    if (!response || response.type === 'error') throw new TypeError('There is no answer.');
    return response;
  }

  const handle: PageHandler = async (event, theirs) => {
    const { request, clientId, resultingClientId } = event;
    const store = newStore();
    const isCode = ['script', 'style'].includes(request.destination);
    let fromNetwork: { response: Response; comparison?: ReturnType<typeof compare> } | undefined;
    const fetched = ask(event, theirs).then((response) => {
      // It is an offline page, or something else of that worker's making.
      if (theirs && response.url !== request.url.split('#')[0]) return response;
      // A clone that is read goes on downloading whatever the page does, so only what will be stored is cloned.
      const isKept = store.wouldKeep(request.url, response, request.destination);
      const isPage = isKept && request.mode === 'navigate' && /html/.test(response.headers.get('content-type') ?? '');
      const comparison = isPage
        ? compare(store, request.url, response.clone()).catch(() => 'changed' as const)
        : undefined;
      const kept: Promise<unknown> = keep(store, event, isKept ? response.clone() : response, comparison).finally(() =>
        storing.delete(kept),
      );
      storing.add(kept);
      callerOf(event, '').background(kept);
      fromNetwork = { response, comparison };
      return response;
    });
    event.waitUntil(Promise.allSettled([fetched]));

    /** A page from the network never gets an older deploy's code, however long its own takes. */
    async function stored(why: 'slow' | 'server error' | 'offline'): Promise<Response | undefined> {
      const origin = isCode ? await origins.get(clientId) : 'store';
      if (origin === 'changed' || (origin !== 'store' && why === 'slow')) return undefined;
      return store.find(request.url, why === 'offline');
    }
    const answered = fetched.then(
      async (response) => (response.status >= 500 && !theirs ? ((await stored('server error')) ?? response) : response),
      async () => (await stored('offline')) ?? Response.error(),
    );
    let timer: ReturnType<typeof setTimeout> | undefined;
    const late = new Promise((resolve) => (timer = timeout && !theirs ? setTimeout(resolve, timeout) : undefined));
    const answer = await Promise.race([answered, late.then(async () => (await stored('slow')) ?? answered)]);
    clearTimeout(timer);
    if (request.mode === 'navigate') {
      origins.set(resultingClientId, answer === fromNetwork?.response ? fromNetwork.comparison : 'store');
      if (origins.size > MAX_OPEN_PAGES) origins.delete(origins.keys().next().value!);
    }
    return answer;
  };
  return { handle, hasServed: (clientId) => Promise.allSettled(storing).then(() => origins.has(clientId)) };
}
