// The script that `mri-img site --offline` links. It starts the worker, and tells it what the page loaded without it.
import { memo } from '../../core/helpers/memo.js';
import { OUR_URL } from '../../core/protocol/site-listing.js';
import { absolute } from '../load/page/page-document.js';
import { warn } from '../load/page/warn.js';
import { askWorker } from '../load/worker/ask-worker.js';
import { keepOwnPage } from '../load/worker/keep-own-page.js';
import { isStaticPage, loadedFrom, watchRoutes } from '../load/worker/page-history.js';
import { registerAlone } from '../load/worker/register-alone.js';
import { workers } from '../load/worker/worker-link.js';

const STATIC_FILE = /\.(m?js|css|woff2?|ttf|otf|avif|webp|jpe?g|png|gif|svg|ico|json)(\?|$)/i;
/** What the page's code asked for is its own to keep. */
const DATA = /^(fetch|xmlhttprequest|beacon)$/;

function report(page: string, files: string[], worker: ServiceWorker | null): void {
  void askWorker('visited', [page, ...files], { worker });
  if (isStaticPage()) {
    void askWorker('visitedStatic', [page, ...files.filter((url) => STATIC_FILE.test(url))], { worker });
  }
}

function reportFilesBefore(since: number, worker: ServiceWorker | null): void {
  report(loadedFrom(), [], worker);
  // Files that are still on their way are reported as they arrive.
  new PerformanceObserver((list) => {
    const missed = (list.getEntries() as PerformanceResourceTiming[]).filter(
      ({ startTime, initiatorType, name }) => startTime < since && (!DATA.test(initiatorType) || OUR_URL.test(name)),
    );
    const urls = missed.map(({ name }) => name);
    if (urls.length) report(loadedFrom(), urls, worker);
  }).observe({ type: 'resource', buffered: true });
}

/** Where each route's own HTML is kept, if it has any, by its URL without a query. */
const routes = new Map<string, Promise<string | undefined>>();

/** A route reloads from its own HTML, and as the first page if it has none. */
async function reportRoute(): Promise<void> {
  const to = location.href;
  if (!workers!.controller || to.split('#')[0] === loadedFrom().split('#')[0]) return;
  await askWorker('routed', { from: loadedFrom(), to });
  // A router that fetched the page with its query has left it in the HTTP cache.
  await askWorker('visited', [to]);
  const ownUrl = to.split(/[?#]/)[0]!;
  const ownPage = await memo(routes, ownUrl, () => keepOwnPage(ownUrl).catch(() => undefined));
  // A 404 in the HTTP cache has made the worker forget the route.
  await askWorker('routed', { from: ownPage ?? loadedFrom(), to });
}

function start(container: ServiceWorkerContainer, url: string | undefined): void {
  // A long page has more files than the browser lists by default.
  performance.setResourceTimingBufferSize(2000);
  container.addEventListener('controllerchange', () => {
    reportFilesBefore(performance.now(), container.controller);
    void reportRoute();
  });
  watchRoutes(() => void reportRoute());
  // A site with a worker of its own has no URL here, and that worker may leave this page out of its control.
  if (!url) {
    void container.ready.then(({ active }) => container.controller ?? reportFilesBefore(Infinity, active));
    return;
  }
  const register = (): unknown =>
    registerAlone(container, url, "Add importScripts('mri-site-sw.js') to it.").catch(warn);
  if (document.readyState === 'complete') register();
  else addEventListener('load', register);
}

if (workers && location.protocol !== 'file:' && !('mriOffline' in globalThis)) {
  Object.assign(globalThis, { mriOffline: true });
  const { worker } = document.currentScript!.dataset;
  start(workers, worker && absolute(worker));
}
