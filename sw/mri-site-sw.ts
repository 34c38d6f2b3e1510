// The worker of `mri-img site --offline`. A site's own worker may take it in with importScripts().
import { DEFAULT_TIMEOUT_MS } from './defaults.js';
import { listen } from './listen.js';
import { keepPages } from './pages/keep-pages.js';
import { clearPages } from './pages/page-caches.js';
import { workerCache } from './storage/worker-cache.js';

declare const self: ServiceWorkerGlobalScope;

/** In a site's own worker, when that starts, takes control and ends is its own affair. */
const isAlone = location.pathname.endsWith('/mri-site-sw.js');

const clearAll = (forGood?: boolean): Promise<unknown> => Promise.all([clearPages(forGood), workerCache().clear()]);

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
  await clearAll(true);
}

const { takes, handle } = keepPages(DEFAULT_TIMEOUT_MS, false, true, isAlone ? retireIfDropped : undefined);
const { respondWith } = FetchEvent.prototype;

function answer(event: FetchEvent): void {
  if (takes(event.request)) respondWith.call(event, handle(event));
}

/** The site's own listeners come first, whenever they are added. What they answer is kept too, in case they fail offline. */
function giveWay(): void {
  const addListener = self.addEventListener.bind(self) as (...args: unknown[]) => void;
  function moveLast(): void {
    self.removeEventListener('fetch', answer);
    addListener('fetch', answer);
  }
  self.addEventListener = (...args: unknown[]): void => {
    addListener(...args);
    if (args[0] === 'fetch') moveLast();
  };
  // `onfetch` adds a listener too.
  queueMicrotask(moveLast);
  FetchEvent.prototype.respondWith = function (theirs): void {
    respondWith.call(this, takes(this.request) ? handle(this, Promise.resolve(theirs)) : theirs);
  };
}

self.addEventListener('fetch', answer);
if (isAlone) {
  self.addEventListener('install', () => void self.skipWaiting());
  self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
  listen({
    hello: async (_input, _caller, reply) => reply(''),
    clear: (_input, _caller, reply) => clearAll().then(() => reply(true)),
  });
} else giveWay();
