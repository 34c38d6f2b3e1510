import { askWorker, workers } from './ask-worker.js';
import { manifestUrls } from '../page/manifest-urls.js';
import { emit, page } from '../page/page.js';

/** Tells a worker of the page's manifests. Resolves to whether it is one of ours. */
export async function greetWorker(worker: ServiceWorker | null | undefined): Promise<boolean> {
  const answered = !!(await askWorker('hello', { manifests: manifestUrls(), templates: page.templates }, { worker }));
  if (answered && worker === workers?.controller && !page.linked) {
    page.linked = true;
    emit('linked');
  }
  return answered;
}

/** A worker in control may be the site's own and never answer, so the page gives it only a moment. */
export const greetController = (): Promise<unknown> =>
  Promise.race([greetWorker(workers?.controller), new Promise((resolve) => setTimeout(resolve, 200))]);
