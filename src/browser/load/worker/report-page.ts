import { withoutLogin } from '../page/page-document.js';
import { oncePerPage } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { isStaticPage, loadedFrom, watchRoutes } from './page-history.js';
import { workerLink } from './worker-link.js';

const KEPT_KINDS = ['script', 'link', 'css', 'other'];
const STATIC_FILE = /\.(m?js|css|woff2?|ttf|otf)(\?|$)/;

/** Tells the worker of the page and its files. One that has served them itself looks only if it has been stopped since. */
function reportVisit(wasControlled: boolean): void {
  const worker = workerLink.storageWorker;
  const files = (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
    .filter(({ initiatorType }) => KEPT_KINDS.includes(initiatorType))
    .map(({ name }) => withoutLogin(name));
  void askWorker(wasControlled ? 'served' : 'visited', [loadedFrom(), ...files], { worker });
  if (!wasControlled && isStaticPage()) {
    void askWorker('visitedStatic', [loadedFrom(), ...files.filter((url) => STATIC_FILE.test(url))], { worker });
  }
}

const reportRoute = (): Promise<boolean | undefined> =>
  askWorker('routed', { from: loadedFrom(), to: withoutLogin(location.href) }, { worker: workerLink.storageWorker });

/** If the worker keeps pages, tells it of this one, and of each URL that a script moves it to, so that those reload offline. */
export async function reportPage(wasControlled: boolean): Promise<void> {
  let reported = location.href;
  if (!(await reportRoute())) return;
  reportVisit(wasControlled);
  const changed = (): void => {
    if (location.href !== reported) void reportRoute();
    reported = location.href;
  };
  oncePerPage('watchesRoutes', () => watchRoutes(changed));
  changed();
}
