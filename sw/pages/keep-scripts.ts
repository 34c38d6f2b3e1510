import { registerRoute, Route } from 'workbox-routing';
import { listen } from '../listen.js';
import { addStaticRoutes } from './static-routes.js';

declare const self: ServiceWorkerGlobalScope;

/** In an earlier release's cache: the pages that were open when it was replaced, and so may still want its chunks. */
const OPEN_PAGES = 'mri-img-open-pages';

/** A chunk's URL without its hash, which is the same in every release. */
const stemOf = (url: string): string => url.replace(/-[\w-]{8}\.js$/, '');

const match = (url: string, cacheName: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);

/**
 * Keeps the scripts that lie beside the worker, and a Vite app's imported icons: this release's, and an earlier one's while a page of its is open. A chunk
 * of the app's may have a name like one of ours, and goes to `others`.
 */
export function keepScripts(paths: readonly string[], release: string, others?: Route): void {
  const prefix = `mri-img scripts ${self.registration.scope} `;
  const current = prefix + release;
  const urls = paths.map((path) => new URL(path, location.href).href);
  const stems = urls.map(stemOf);
  const chunkFolder = new URL('mri-img/', location.href).href;

  async function keep(url: string): Promise<Response> {
    const response = await fetch(url, { cache: 'no-cache' });
    if (response.status === 200 && /script|svg/.test(response.headers.get('content-type') ?? '')) {
      const copy = new Response(response.clone().body, response);
      // A static route has no `ignoreVary`, and a miss there goes to the network.
      copy.headers.delete('vary');
      await Promise.allSettled([caches.open(current).then((cache) => cache.put(url, copy))]);
    }
    return response;
  }

  async function dropUnused(): Promise<void> {
    const clients = await self.clients.matchAll({ type: 'all', includeUncontrolled: true });
    // Firefox lists service workers too, and this one may still be running when the next takes over.
    const open = clients.filter(({ type }) => (type as string) !== 'serviceworker').map(({ id }) => id);
    for (const name of await caches.keys()) {
      if (!name.startsWith(prefix)) continue;
      const cache = await caches.open(name);
      const users = (await (await cache.match(OPEN_PAGES))?.json()) as string[] | undefined;
      // A site may go back to an earlier release.
      if (name === current) await cache.delete(OPEN_PAGES);
      else if (!users) await cache.put(OPEN_PAGES, new Response(JSON.stringify(open)));
      else if (!users.some((id) => open.includes(id))) await caches.delete(name);
    }
  }

  async function earlierCopy(url: string): Promise<Response | undefined> {
    for (const name of await caches.keys().catch(() => [])) {
      const copy = name.startsWith(prefix) ? await match(url, name) : undefined;
      if (copy) return copy;
    }
    return undefined;
  }

  async function answer(url: string, request: Request, event: ExtendableEvent): Promise<Response> {
    if (urls.includes(url)) {
      // A new query means a new script. Only with no network does the one that came with this worker stand in.
      const asked = request.url.split('#')[0]!;
      const orInstalled = async (): Promise<Response> => (await match(url, current)) ?? Response.error();
      return (await match(asked, current)) ?? keep(asked).catch(orInstalled);
    }
    return (
      (await earlierCopy(url)) ??
      others?.handler.handle({ url: new URL(request.url), request, event }) ??
      fetch(request)
    );
  }

  // Blocked storage must not stop the worker from installing. Unread bodies would hold their connections.
  self.addEventListener('install', (event) =>
    event.waitUntil(Promise.allSettled(urls.map(async (url) => (await keep(url)).blob()))),
  );
  // The element's script comes from the cache while the worker is still starting, and so cannot be kept again on a miss.
  const entry = urls.find((url) => url.endsWith('/mri-img.js'));
  if (entry) {
    const urlPattern = { pathname: new URL(entry).pathname, search: '' };
    addStaticRoutes(() => [{ condition: { urlPattern }, source: { cacheName: current } }]);
    listen({
      async hello() {
        if (!(await match(entry, current))) await Promise.allSettled([keep(entry).then((response) => response.blob())]);
      },
    });
  }
  self.addEventListener('activate', (event) => event.waitUntil(Promise.allSettled([dropUnused()])));
  registerRoute(
    new Route(
      ({ url: { origin, pathname }, request }) => {
        const url = origin + pathname;
        const isEarlierChunk =
          request.destination === 'script' &&
          stemOf(url) !== url &&
          (url.startsWith(chunkFolder) || stems.includes(stemOf(url)));
        return urls.includes(url) || isEarlierChunk;
      },
      ({ url, request, event }) => answer(url.origin + url.pathname, request, event),
    ),
  );
}
