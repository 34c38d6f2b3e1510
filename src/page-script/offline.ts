// The script that `mri-img site --offline` links. It starts the worker, and tells it what the page loaded without it.
import { absolute } from '../delivery/page/page-document.js';
import { warn } from '../delivery/page/warn.js';
import { askWorker, workers } from '../delivery/worker/ask-worker.js';
import { isStaticPage, loadedFrom, watchRoutes } from '../delivery/worker/page-history.js';
import { registerAlone } from '../delivery/worker/register-alone.js';

const STATIC_FILE = /\.(m?js|css|woff2?|ttf|otf|avif|webp|jpe?g|png|gif|svg|ico)(\?|$)/i;
/** What the page's code asked for is its own to keep. */
const DATA = /^(fetch|xmlhttprequest|beacon)$/;

function report(page: string, files: string[]): void {
  void askWorker('visited', [page, ...files]);
  if (isStaticPage()) void askWorker('visitedStatic', [page, ...files.filter((url) => STATIC_FILE.test(url))]);
}

function reportEarlierFiles(): void {
  const since = performance.now();
  report(loadedFrom(), []);
  // Files that are still on their way are reported as they arrive.
  new PerformanceObserver((list) => {
    const missed = (list.getEntries() as PerformanceResourceTiming[]).filter(
      ({ startTime, initiatorType }) => startTime < since && !DATA.test(initiatorType),
    );
    const urls = missed.map(({ name }) => name);
    if (urls.length) report(loadedFrom(), urls);
  }).observe({ type: 'resource', buffered: true });
}

/** A router that fetched the new page has left it in the HTTP cache. Any other route reloads as the first page. */
function reportRoute(): void {
  if (location.href.split('#')[0] === loadedFrom().split('#')[0]) return;
  void askWorker('routed', { from: loadedFrom(), to: location.href });
  void askWorker('visited', [location.href]);
}

function start(container: ServiceWorkerContainer, url: string | undefined): void {
  // A long page has more files than the browser lists by default.
  performance.setResourceTimingBufferSize(2000);
  container.addEventListener('controllerchange', () => {
    reportEarlierFiles();
    reportRoute();
  });
  watchRoutes(reportRoute);
  // A site with a worker of its own has no URL here.
  if (!url) return;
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
