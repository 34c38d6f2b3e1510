import { PROTOCOL_VERSION } from '../../../core/protocol/protocol.js';
import { pageWide } from '../page/page.js';

/** Absent on plain http and in some private windows; reading it throws in a sandboxed frame. */
export const workers = ((): ServiceWorkerContainer | undefined => {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
})();

/** All that the page knows of its worker. */
interface WorkerLink {
  /** Whether the worker in control is known to answer `?mri=`. */
  isUp?: boolean;
  /** The worker that keeps what the page fetches by itself, in control or not. */
  storageWorker?: ServiceWorker;
  registration?: Promise<ServiceWorkerRegistration | undefined>;
}

export const workerLink: WorkerLink = /* @__PURE__ */ pageWide('link' + PROTOCOL_VERSION, () => ({}));
