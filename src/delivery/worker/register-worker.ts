import { Workbox } from 'workbox-window';
import { workerUrl } from '../page/links.js';
import { absolute } from '../page/page-document.js';
import { warn } from '../page/warn.js';
import { workers } from './ask-worker.js';
import { registerAlone } from './register-alone.js';
import { workerLink } from './worker-link.js';

/** Registers the page's worker, once. Resolves to undefined where there is none, or it cannot be used. */
export function registerWorker(): Promise<ServiceWorkerRegistration | undefined> {
  const url = workerUrl();
  const container = workers;
  if (!url || !container) return Promise.resolve(undefined);
  const fix = 'Call registerImageRoute() in it, and remove the mri-worker link.';
  const register = (script: string): ReturnType<Workbox['register']> =>
    new Workbox(script).register({ immediate: true });
  return workerLink.register(() => registerAlone(container, absolute(url), fix, register).catch(warn));
}
