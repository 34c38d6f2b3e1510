// The worker of `mri-img site --offline`. A site's own worker may take it in with importScripts().
import { registerRoute } from 'workbox-routing';
import { DEFAULT_TIMEOUT_MS } from './defaults.js';
import { listen } from './listen.js';
import { ImageShelf } from './pages/image-shelf.js';
import { keepPages } from './pages/keep-pages.js';
import { clearPages } from './pages/page-caches.js';

declare const self: ServiceWorkerGlobalScope;

registerRoute(keepPages(DEFAULT_TIMEOUT_MS, false, new ImageShelf()).route);

// When another worker starts and takes control is its own affair.
if (location.pathname.endsWith('/mri-site-sw.js')) {
  self.addEventListener('install', () => void self.skipWaiting());
  self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
  listen({ clear: (_input, _caller, answer) => clearPages().then(() => answer(true)) });
}
