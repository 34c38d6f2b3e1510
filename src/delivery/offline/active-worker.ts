import { MriError } from '../../core/mri-error.js';
import { workers } from '../worker/ask-worker.js';
import { registerWorker } from '../worker/register-worker.js';
import { workerLink } from '../worker/worker-link.js';

export const workerUnavailable = (): MriError =>
  new MriError(
    'worker-unavailable',
    'No mri-img worker answers. Serve the page over https or localhost, with <link rel="mri-worker"> or registerImageRoute().',
  );

/** The page's worker, registered now if need be. Rejects if it has none of ours. */
export async function activeWorker(): Promise<ServiceWorker> {
  const registration = (await registerWorker()) ?? (await workers?.getRegistration());
  if (!registration) throw workerUnavailable();
  const coming = registration.installing ?? registration.waiting;
  while (!registration.active && coming && coming.state !== 'redundant') {
    await new Promise((resolve) => coming.addEventListener('statechange', resolve, { once: true }));
  }
  const { active } = registration;
  if (!active || !(await workerLink.greet(active))) throw workerUnavailable();
  return active;
}
