import type { Scripts } from '../../src/core/protocol/protocol.js';
import { scriptsCache } from './script-caches.js';

/** Of the Static Routing API, which a browser applies without starting the worker. */
interface StaticRoute {
  readonly condition: object;
  readonly source: 'network' | 'fetch-event' | { readonly cacheName: string };
}

declare const self: ServiceWorkerGlobalScope;

/** A browser that lacks the API, or refuses a rule, sends every request to the worker, which answers the same. */
function addStaticRoutes(routes: () => StaticRoute[]): void {
  async function add(event: ExtendableEvent & { addRoutes?(routes: StaticRoute[]): Promise<void> }): Promise<void> {
    await event.addRoutes?.(routes());
  }
  self.addEventListener('install', (event) => event.waitUntil(Promise.allSettled([add(event)])));
}

/** For a worker that keeps no pages. A tab may also be opened on an image's request URL. */
export const passNavigations = (): void =>
  addStaticRoutes(() => [
    { condition: { requestMode: 'navigate', urlPattern: { pathname: '*', search: '*mri*' } }, source: 'fetch-event' },
    { condition: { requestMode: 'navigate' }, source: 'network' },
  ]);

/** The scripts that every page needs come from the cache while the worker is still starting. */
export const serveFirstScripts = ({ release, needed }: Scripts): void =>
  addStaticRoutes(() =>
    needed
      .filter((path) => /(^|\/)mri-img(\.js|\/)/.test(path))
      .map((path) => ({
        condition: { urlPattern: { pathname: new URL(path, location.href).pathname, search: '' } },
        source: { cacheName: scriptsCache(release) },
      })),
  );
