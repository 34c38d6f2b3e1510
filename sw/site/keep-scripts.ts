import { registerRoute, Route } from 'workbox-routing';

declare const self: ServiceWorkerGlobalScope;

/** Keeps one release's scripts, which lie beside the worker. A new release changes the worker, and so replaces them. */
export function keepScripts(paths: readonly string[], release: string): void {
  const prefix = `mri-img scripts ${self.registration.scope} `;
  const urls = paths.map((path) => new URL(path, location.href).href);

  async function keep(url: string): Promise<Response> {
    const response = await fetch(url, { cache: 'no-cache' });
    if (response.status === 200 && /script/.test(response.headers.get('content-type') ?? '')) {
      const copy = response.clone();
      await Promise.allSettled([caches.open(prefix + release).then((cache) => cache.put(url, copy))]);
    }
    return response;
  }

  async function dropOthers(): Promise<unknown> {
    const names = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + release);
    return Promise.all(names.map((name) => caches.delete(name)));
  }

  // Blocked storage must not stop the worker from installing. Unread bodies would hold their connections.
  self.addEventListener('install', (event) =>
    event.waitUntil(Promise.allSettled(urls.map(async (url) => (await keep(url)).blob()))),
  );
  self.addEventListener('activate', (event) => event.waitUntil(Promise.allSettled([dropOthers()])));
  registerRoute(
    new Route(
      ({ url }) => urls.includes(url.origin + url.pathname),
      async ({ url }) => {
        const bare = url.origin + url.pathname;
        return (
          (await caches.match(bare, { cacheName: prefix + release, ignoreVary: true }).catch(() => undefined)) ??
          keep(bare)
        );
      },
    ),
  );
}
