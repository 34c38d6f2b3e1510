// The worker of `mri-img site --offline`. A site's own worker may take it in with importScripts().
import { registerRoute } from 'workbox-routing';
import { DEFAULT_TIMEOUT_MS } from './defaults.js';
import { listen } from './listen.js';
import { ImageShelf } from './pages/image-shelf.js';
import { keepPages } from './pages/keep-pages.js';
import { clearPages } from './pages/page-caches.js';

declare const self: ServiceWorkerGlobalScope;

/** In a site's own worker, when that starts, takes control and ends is its own affair. */
const isAlone = location.pathname.endsWith('/mri-site-sw.js');

const startsWorker = (page = ''): boolean => /<script data-mri-added[^>]* data-worker=/.test(page);

/** A browser keeps a worker whose file has gone. A page that does not start it may also just have been excluded. */
async function retireIfDropped(page: string, earlierPage?: string): Promise<void> {
  if (startsWorker(page)) return;
  if (!startsWorker(earlierPage)) {
    const { status, ok, headers } = await fetch(location.href, { cache: 'no-cache' });
    const isGone = [403, 404, 410].includes(status) || (ok && /html/.test(headers.get('content-type') ?? ''));
    if (!isGone) return;
  }
  // The deploy may have brought a worker of its own, which has the same registration.
  const { installing, waiting, active } = self.registration;
  if ([installing, waiting, active].every((worker) => !worker || worker.scriptURL === location.href)) {
    await self.registration.unregister();
  }
  await clearPages(true);
}

registerRoute(keepPages(DEFAULT_TIMEOUT_MS, false, new ImageShelf(), isAlone ? retireIfDropped : undefined));

if (isAlone) {
  self.addEventListener('install', () => void self.skipWaiting());
  self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
  listen({ clear: (_input, _caller, answer) => clearPages().then(() => answer(true)) });
}
