import { batch } from '../../../core/helpers/batch.js';
import { manifestUrls } from '../page/links.js';
import { emit, page } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { greet } from './greet.js';
import { keepScripts } from './keep-scripts.js';
import { registerWorker } from './register-worker.js';
import { reportPage } from './report-page.js';
import { workerLink, workers } from './worker-link.js';

const handedOver = new WeakSet<object>();

const sendShown: () => Promise<void> = batch<void, void>(async () => {
  const worker = workerLink.storageWorker;
  const due = [...page.shown].filter(([, shown]) => !handedOver.has(shown));
  if (!worker || !due.length) return [];
  for (const [, shown] of due) handedOver.add(shown);
  // A manifest may have been linked since the last greeting.
  await greet(worker);
  const taken = await askWorker(
    'adopt',
    due.map(([, shown]) => shown),
    { worker, patience: 60_000 },
  );
  for (const [key, shown] of due) {
    if (!taken) handedOver.delete(shown);
    else if (workerLink.isUp) page.shown.delete(key);
  }
  if (worker !== workerLink.storageWorker) void sendShown();
  emit('kept');
  return [];
});

async function meet(worker: ServiceWorker | null, wasControlled: boolean): Promise<void> {
  if (!(await greet(worker))) return;
  workerLink.storageWorker = worker!;
  emit('met');
  await Promise.all([sendShown(), keepScripts(worker!), reportPage(wasControlled)]);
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
export async function startHandOver(): Promise<void> {
  const container = workers;
  if (!container) return;
  // A site's own worker is usually registered by the time of `load`, and must be seen so as not to be replaced.
  if (document.readyState !== 'complete') await new Promise((resolve) => addEventListener('load', resolve));
  // `workerStart` is set only if the page itself came through a worker; one may have claimed the page since.
  const wasControlled =
    !!(performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined)?.workerStart &&
    !!container.controller;
  page.events.addEventListener('shown', () => void sendShown());
  page.events.addEventListener('settings', () => void registerWorker());
  container.addEventListener('controllerchange', () => {
    // Nothing is known of the new one until it has been greeted.
    workerLink.isUp = false;
    void meet(container.controller, true);
  });
  void container.ready.then(({ active }) => meet(active, wasControlled));
  void registerWorker();
  if (wasControlled) usePreloads();
}
