import { oncePerPage } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { isStaticPage, loadedFrom, watchRoutes } from './page-history.js';
import { workerLink } from './worker-link.js';

const KEPT_KINDS = ['script', 'link', 'css', 'other'];
const STATIC_FILE = /\.(m?js|css|woff2?|ttf|otf)(\?|$)/;

/** Tells a worker of the page and the files that were loaded before it was in control. */
export function reportVisit(worker: ServiceWorker): void {
  const files = (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
    .filter(({ initiatorType }) => KEPT_KINDS.includes(initiatorType))
    .map(({ name }) => name);
  void askWorker('visited', [loadedFrom(), ...files], { worker });
  if (isStaticPage()) {
    void askWorker('visitedStatic', [loadedFrom(), ...files.filter((url) => STATIC_FILE.test(url))], { worker });
  }
}

const reportRoute = (): Promise<boolean | undefined> =>
  askWorker('routed', { from: loadedFrom(), to: location.href }, { worker: workerLink.storageWorker });

/** If the worker keeps pages, tells it of each URL that a script moves this one to, so that those reload offline. */
export async function reportRoutes(): Promise<void> {
  let reported = location.href;
  if (!(await reportRoute())) return;
  const changed = (): void => {
    if (location.href !== reported) void reportRoute();
    reported = location.href;
  };
  oncePerPage('watchesRoutes', () => watchRoutes(changed));
  changed();
}
