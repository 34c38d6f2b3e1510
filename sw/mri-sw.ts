import { registerRoute, Route } from 'workbox-routing';
import { listen } from './listen.js';
import { DEFAULT_TIMEOUT_MS } from './defaults.js';
import { registerImageRoute } from './register-image-route.js';
import { keepPages } from './pages/keep-pages.js';
import { keepScripts } from './pages/keep-scripts.js';
import { passNavigations } from './pages/static-routes.js';

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the bundler. */
declare const SCRIPTS: string[];
declare const RELEASE: string;

// The ready worker takes its options from its own URL: mri-sw.js?pages&images&keepPrivate&maxBytes=20000000&timeout=2000&manifest=…
const options = new URL(location.href).searchParams;
const timeout = Number(options.get('timeout') ?? DEFAULT_TIMEOUT_MS);
const maxBytes = options.has('maxBytes') ? Number(options.get('maxBytes')) : undefined;
const keepPrivate = ['', 'true'].includes(options.get('keepPrivate') ?? 'false');

registerImageRoute({ manifests: options.getAll('manifest'), maxBytes, timeout, keepPrivate });
const images = options.has('images');
const kept = options.has('pages') || images ? keepPages(timeout, keepPrivate, images) : undefined;
const pages =
  kept &&
  new Route(
    ({ request }) => kept.takes(request),
    ({ event }) => kept.handle(event as FetchEvent),
  );
keepScripts(SCRIPTS, RELEASE, pages);
if (pages) {
  registerRoute(pages);
} else {
  passNavigations();
  listen({ routed: async (_route, _caller, answer) => answer(false) });
}

self.addEventListener('install', () => void self.skipWaiting());
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
// A hard reload leaves a page out of the worker's control.
listen({ hello: () => self.clients.claim() });
