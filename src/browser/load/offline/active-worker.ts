import { MriError } from '../../../core/mri-error.js';
import { databaseName } from '../../../core/protocol/protocol.js';
import { pageDocument } from '../page/page-document.js';
import { greet } from '../worker/greet.js';
import { registerWorker } from '../worker/register-worker.js';
import { workerLink, workers } from '../worker/worker-link.js';

export const workerUnavailable = (): MriError =>
  new MriError(
    'worker-unavailable',
    'No mri-img worker of this version answers. Serve the page over https or localhost, with <link rel="mri-worker"> or registerImageRoute().',
  );

/** Long enough for a worker of ours to start, and with that to make its database. */
const STARTUP_MS = 300;

/** An app registers its own worker when the page has loaded, which may be after its first call of ours. */
async function ownRegistration(): Promise<ServiceWorkerRegistration | undefined> {
  const registration = await workers?.getRegistration();
  if (registration || !workers || (pageDocument?.readyState ?? 'complete') === 'complete') return registration;
  await new Promise((resolve) => addEventListener('load', () => setTimeout(resolve, STARTUP_MS)));
  return workers.getRegistration();
}

/** Another's worker does not answer at all. So ours is waited for in full only where it has left its database. */
async function isOurs(worker: ServiceWorker, scope: string): Promise<boolean> {
  const greeting = greet(worker);
  const giveUp = async (): Promise<boolean> => {
    await new Promise((resolve) => setTimeout(resolve, STARTUP_MS));
    // Firefox before 126 cannot list them.
    const databases = await indexedDB.databases?.();
    return (!databases || databases.some(({ name }) => name === databaseName(scope))) && greeting;
  };
  return Promise.race([greeting, giveUp().catch(() => greeting)]);
}

/** The page's worker, registered now if need be. Rejects if it has none of ours. */
export async function activeWorker(): Promise<ServiceWorker> {
  const ready = await registerWorker();
  const registration = ready ?? (await ownRegistration());
  if (!registration) throw workerUnavailable();
  const coming = registration.installing ?? registration.waiting;
  while (!registration.active && coming && coming.state !== 'redundant') {
    await new Promise((resolve) => coming.addEventListener('statechange', resolve, { once: true }));
  }
  const { active } = registration;
  const isKnown = ready || active === workerLink.storageWorker;
  if (!active || !(await (isKnown ? greet(active) : isOurs(active, registration.scope)))) {
    throw workerUnavailable();
  }
  return active;
}
