import { MriError } from '../src/core/mri-error.js';

/** What `mri-img/sw` gives in Node, where Workbox cannot even be imported. */
export function registerImageRoute(): never {
  throw new MriError('worker-unavailable', 'registerImageRoute() runs in a Service Worker. Bundle it for the browser.');
}
