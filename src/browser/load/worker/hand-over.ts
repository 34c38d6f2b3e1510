import { batch } from '../../../core/helpers/batch.js';
import { manifestUrls } from '../page/links.js';
import { emit, page } from '../page/page.js';
import { askWorker, workers } from './ask-worker.js';
import { registerWorker } from './register-worker.js';
import { reportRoutes, reportVisit } from './report-page.js';
import { workerLink } from './worker-link.js';

const handedOver = new WeakSet<object>();

const sendShown = batch<void, void>(async () => {
  const worker = workerLink.storageWorker;
  const due = [...page.shown].filter(([, shown]) => !handedOver.has(shown));
  if (!worker || !due.length) return [];
  for (const [, shown] of due) handedOver.add(shown);
  // A manifest may have been linked since the last greeting.
  await workerLink.greet(worker);
  const taken = await askWorker(
    'adopt',
    due.map(([, shown]) => shown),
    { worker, patience: 60_000 },
  );
  for (const [key, shown] of due) {
    if (!taken) handedOver.delete(shown);
    else if (workerLink.isUp) page.shown.delete(key);
  }
  emit('kept');
  return [];
});

async function meet(worker: ServiceWorker | null, wasControlled: boolean): Promise<void> {
  if (!(await workerLink.chooseStorageWorker(worker))) return;
  void sendShown();
  if (!wasControlled) reportVisit(worker!);
  await reportRoutes();
}

/** A controlled page has its manifest from the worker. The browser would warn of a preload that nothing takes. */
function usePreloads(): void {
  for (const { href } of document.querySelectorAll<HTMLLinkElement>('link[rel=preload][as=fetch]')) {
    if (manifestUrls().includes(href)) void Promise.allSettled([fetch(href).then((response) => response.blob())]);
  }
}

/**
 * Registers the worker, and from then on gives it whatever the page fetched by itself, so that one visit is enough to
 * work offline. An app's own worker is met the same way, whoever registers it.
 */
export function startHandOver(): void {
  const container = workers;
  if (!container) return;
  // `workerStart` is set only if the page itself came through a worker; one may have claimed the page since.
  const wasControlled =
    !!(performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined)?.workerStart &&
    !!container.controller;
  page.events.addEventListener('shown', () => void sendShown());
  page.events.addEventListener('settings', () => void registerWorker());
  container.addEventListener('controllerchange', () => {
    workerLink.controllerChanged();
    void meet(container.controller, true);
  });
  void container.ready.then(({ active }) => meet(active, wasControlled));
  void registerWorker();
  if (wasControlled) usePreloads();
}
