import { withoutLogin } from '../page/page-document.js';
import { oncePerPage } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { keepOwnPage } from './keep-own-page.js';
import { isStaticPage, loadedFrom, watchRoutes } from './page-history.js';
import { workerLink } from './worker-link.js';

const KEPT_KINDS = ['script', 'link', 'css', 'other'];
const TYPING_MS = 500;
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

const pageOf = (url: string): string => withoutLogin(url).split('#')[0]!;
const pathOf = (url: string): string => url.split('?')[0]!;

const reportRoute = (to: string): Promise<boolean | undefined> =>
  askWorker('routed', { from: loadedFrom(), to }, { worker: workerLink.storageWorker });

/** If the worker keeps pages, tells it of this one, and of each URL that a script moves it to, so that those reload offline. */
export async function reportPage(wasControlled: boolean): Promise<void> {
  let reported = pageOf(loadedFrom());
  if (!(await reportRoute(reported))) return;
  reportVisit(wasControlled);
  let timer: ReturnType<typeof setTimeout> | undefined;
  function changed(): void {
    const to = pageOf(location.href);
    if (to === reported) return;
    // A search field may put each key press in the query.
    const isNewQuery = pathOf(to) === pathOf(reported);
    if (isNewQuery) clearTimeout(timer);
    reported = to;
    if (to === pageOf(loadedFrom())) return;
    const reporting = reportRoute(to);
    const keep = (): unknown => reporting.then(() => keepOwnPage(to, workerLink.storageWorker)).catch(() => undefined);
    timer = setTimeout(keep, isNewQuery ? TYPING_MS : 0);
  }
  oncePerPage('watchesRoutes', () => {
    watchRoutes(changed);
    changed();
  });
}
