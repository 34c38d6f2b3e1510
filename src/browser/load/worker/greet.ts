import { delay } from '../../../core/helpers/delay.js';
import { PROTOCOL_VERSION } from '../../../core/protocol/protocol.js';
import { manifestUrls } from '../page/links.js';
import { emit, page } from '../page/page.js';
import { askWorker } from './ask-worker.js';
import { workerLink, workers } from './worker-link.js';

/** A worker in control may be the site's own and never answer, so the page gives it only a moment. */
const GREETING_PATIENCE_MS = 200;

/** Tells a worker of the page's manifests. Resolves to whether it is one of ours, and of this version. */
export async function greet(worker: ServiceWorker | null | undefined): Promise<boolean> {
  const answer = await askWorker('hello', { manifests: manifestUrls(), templates: page.templates }, { worker });
  if (answer !== PROTOCOL_VERSION) return false;
  if (worker === workers?.controller && !workerLink.isUp) {
    workerLink.isUp = true;
    emit('linked');
  }
  return true;
}

export const greetController = (): Promise<unknown> =>
  Promise.race([greet(workers?.controller), delay(GREETING_PATIENCE_MS)]);
