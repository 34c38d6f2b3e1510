import { oncePerPage } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { workerLink } from './worker-link.js';

const KEPT_KINDS = ['script', 'link', 'css', 'other'];
const STATIC_FILE = /\.(m?js|css|woff2?|ttf|otf)(\?|$)/;
/** `Last-Modified` counts whole seconds. */
const CLOCK_SLACK_MS = 1000;

/** A script may have changed `location` since. */
const loadedFrom = (): string => performance.getEntriesByType('navigation')[0]?.name ?? location.href;

/** A page cannot read its own headers, but for this one. It is the present time where the server sent none. */
const isStaticPage = (): boolean => Date.parse(document.lastModified) < performance.timeOrigin - CLOCK_SLACK_MS;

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
  askWorker('routed', { from: loadedFrom(), to: location.href }, { worker: workerLink.keeper });

function watchRoutes(changed: () => void): void {
  const { navigation } = globalThis as { navigation?: EventTarget };
  if (navigation) return navigation.addEventListener('currententrychange', changed);
  // Without the Navigation API these two calls leave no trace.
  for (const name of ['pushState', 'replaceState'] as const) {
    const original = history[name];
    history[name] = (...args): void => {
      original.apply(history, args);
      changed();
    };
  }
  addEventListener('popstate', changed);
}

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
