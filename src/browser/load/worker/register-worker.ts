import { workerUrl } from '../page/links.js';
import { absolute } from '../page/page-document.js';
import { warn } from '../page/warn.js';
import { workerLink, workers } from './worker-link.js';

/** Registers the page's worker, once. Resolves to undefined where there is none, or it cannot be used. */
export function registerWorker(): Promise<ServiceWorkerRegistration | undefined> {
  const url = workerUrl();
  const container = workers;
  if (!url || !container) return Promise.resolve(undefined);
  // An app that registers its own worker never loads this code.
  return (workerLink.registration ??= import('./register-ready.js')
    .then(({ registerReady }) => registerReady(container, absolute(url)))
    .catch(warn));
}
