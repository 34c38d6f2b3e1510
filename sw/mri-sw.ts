import type { Scripts } from '../src/core/protocol/protocol.js';
import { addRoute } from './add-route.js';
import { DEFAULT_TIMEOUT_MS } from './defaults.js';
import { imageRoute } from './image-route.js';
import { listen } from './listen.js';
import { keepCdnScripts } from './pages/keep-cdn-scripts.js';
import { keepPages } from './pages/keep-pages.js';
import { keepScripts } from './pages/keep-scripts.js';
import { passNavigations, serveFirstScripts } from './pages/static-routes.js';
import type { Route } from './route.js';

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the bundler. */
declare const MRI_SCRIPTS: Scripts;

// The ready worker takes its options from its own URL: mri-sw.js?pages&images&keepPrivate&maxBytes=20000000&timeout=2000&manifest=…
const options = new URL(location.href).searchParams;
const timeout = Number(options.get('timeout') ?? DEFAULT_TIMEOUT_MS);
const maxBytes = options.has('maxBytes') ? Number(options.get('maxBytes')) : undefined;
const keepPrivate = ['', 'true'].includes(options.get('keepPrivate') ?? 'false');

const listed = imageRoute({ manifests: options.getAll('manifest'), maxBytes, timeout, keepPrivate });
addRoute(listed);
const images = options.has('images');
const kept = options.has('pages') || images ? keepPages(timeout, keepPrivate, images) : undefined;
const pages: Route | undefined = kept && {
  matches: (_event, request) => kept.takes(request),
  answer: (event) => kept.handle(event),
};
addRoute(keepScripts(MRI_SCRIPTS, listed.modulesNeeded, pages));
serveFirstScripts(MRI_SCRIPTS);
if (pages) {
  addRoute(pages);
} else {
  passNavigations();
  listen({ routed: async (_route, _caller, answer) => answer(false) });
}
addRoute(keepCdnScripts(timeout));

self.addEventListener('install', () => void self.skipWaiting());
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
// A hard reload leaves a page out of the worker's control.
listen({ hello: () => self.clients.claim() });
