import { registerRoute, Route } from 'workbox-routing';
import { callerOf } from '../caller.js';
import { listen } from '../images/operations.js';

declare const self: ServiceWorkerGlobalScope;

const DESTINATIONS = ['document', 'iframe', 'script', 'style', 'font'];
const KEPT_TYPES = /html|script|css|font/;
const MAX_FILES = 200;

/** Keeps the site's visited pages with their scripts, styles and fonts. The network always comes first. */
export function keepPages(timeout: number): void {
  const cacheName = `mri-img pages ${self.registration.scope}`;

  async function keep(url: string, response: Response): Promise<void> {
    const { status, redirected, headers } = response;
    const isKept = status === 200 && !redirected && KEPT_TYPES.test(headers.get('content-type') ?? '');
    if (!isKept || /no-store/i.test(headers.get('cache-control') ?? '')) return response.body?.cancel();
    const cache = await caches.open(cacheName);
    await cache.put(url, response);
    for (const oldest of (await cache.keys()).slice(0, -MAX_FILES)) await cache.delete(oldest);
  }

  listen({
    async visited(urls, _caller, answer) {
      const own = urls.filter((url) => url.startsWith(location.origin + '/'));
      await Promise.allSettled(own.map(async (url) => keep(url, await fetch(url, { cache: 'force-cache' }))));
      answer(true);
    },
  });

  registerRoute(
    new Route(
      ({ request, sameOrigin }) => sameOrigin && DESTINATIONS.includes(request.destination),
      ({ request, event }) => {
        const kept = (): Promise<Response | undefined> =>
          caches.match(request.url, { cacheName, ignoreVary: true }).catch(() => undefined);
        const network = fetch(request);
        callerOf(event, '').background(network.then((response) => keep(request.url, response.clone())));
        const late = new Promise((resolve) => setTimeout(resolve, timeout));
        const answered = network.then(
          async (response) => (response.status >= 500 && (await kept())) || response,
          async () => (await kept()) ?? Response.error(),
        );
        return Promise.race([answered, late.then(async () => (await kept()) ?? answered)]);
      },
    ),
  );
}
