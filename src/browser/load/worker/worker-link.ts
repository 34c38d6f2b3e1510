import { PROTOCOL_VERSION } from '../../../core/protocol/protocol.js';

import { manifestUrls } from '../page/links.js';
import { emit, page, pageWide } from '../page/page.js';
import { askWorker, workers } from './ask-worker.js';

/** A worker in control may be the site's own and never answer, so the page gives it only a moment. */
const GREETING_PATIENCE_MS = 200;

type Registering = Promise<ServiceWorkerRegistration | undefined>;

/** All that the page knows of its worker. */
class WorkerLink {
  #isUp = false;
  #storageWorker?: ServiceWorker;
  #registration?: Registering;

  /** Whether the worker in control is known to answer `?mri=`. */
  get isUp(): boolean {
    return this.#isUp;
  }

  /** The worker that keeps what the page fetches by itself, in control or not. */
  get storageWorker(): ServiceWorker | undefined {
    return this.#storageWorker;
  }

  /** A request of the page's has come back with our worker's mark on it. */
  sawOurAnswer(): void {
    this.#isUp = true;
  }

  /** Nothing is known of the new one until it has been greeted. */
  controllerChanged(): void {
    this.#isUp = false;
  }

  /** Only the first call registers. */
  register(start: () => Registering): Registering {
    return (this.#registration ??= start());
  }

  /** Tells a worker of the page's manifests. Resolves to whether it is one of ours, and of this version. */
  async greet(worker: ServiceWorker | null | undefined): Promise<boolean> {
    const answer = await askWorker('hello', { manifests: manifestUrls(), templates: page.templates }, { worker });
    if (answer !== PROTOCOL_VERSION) return false;
    if (worker === workers?.controller && !this.#isUp) {
      this.#isUp = true;
      emit('linked');
    }
    return true;
  }

  async greetController(): Promise<void> {
    const patience = new Promise((resolve) => setTimeout(resolve, GREETING_PATIENCE_MS));
    await Promise.race([this.greet(workers?.controller), patience]);
  }

  /** Greets a worker and, if it is one of ours, makes it the one that stores. */
  async chooseStorageWorker(worker: ServiceWorker | null): Promise<boolean> {
    const isOurs = await this.greet(worker);
    if (isOurs) this.#storageWorker = worker!;
    return isOurs;
  }
}

export const workerLink = pageWide('workerLink', () => new WorkerLink());
