import type { Size } from '../../../core/helpers/size.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { nextAttempt } from '../../load/page/page.js';
import type { Picture, Source } from '../../load/sources/source.js';
import { retryDelay } from '../../net/retry.js';
import type { Recall } from './recall.js';

export type Outcome =
  | { readonly phase: 'empty' | 'loading'; readonly picture?: never; readonly error?: never }
  | { readonly phase: 'loaded'; readonly picture: Picture; readonly error?: never }
  | { readonly phase: 'error'; readonly picture?: never; readonly error: unknown };

interface Request {
  readonly variant: Variant;
  readonly signal: AbortSignal;
  isOpen: boolean;
  /** Someone waits for it, wherever the element is. */
  isUrgent: boolean;
}

/** Retries that a timer makes for a failure that may be lasting. The network's return always makes one. */
const MAX_BLIND_RETRIES = 4;

/** The life of one `src`: its request, its failures and its events. A newer run makes all that is under way in this one void. */
export class Run {
  readonly identity: readonly unknown[];
  readonly fired = new Set<string>();
  outcome: Outcome;
  declare source?: Source;
  declare recall?: Recall;
  /** The size to lay out at until the source is known. */
  declare outline?: Size;
  /** The latest variant asked for, on its way or not. */
  declare request?: Request;
  /** Set from the first retry on. */
  declare attempt?: number;
  #abort?: AbortController;
  #failures = 0;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(identity: readonly unknown[], phase: 'empty' | 'loading') {
    this.identity = identity;
    this.outcome = { phase };
  }

  get hasFailed(): boolean {
    return this.#failures > 0;
  }

  startRequest(variant: Variant, isUrgent: boolean): Request {
    this.dropRequest();
    this.#abort = new AbortController();
    return (this.request = { variant, signal: this.#abort.signal, isOpen: true, isUrgent });
  }

  dropRequest(): void {
    this.#abort?.abort();
    this.request = undefined;
  }

  /**
   * Notes how a load ended, with no fault if the wanted variant came, and sets a timer if waiting may help. An image with no
   * known size may not exist at all, and gets one only if the network was at fault.
   */
  record(fault: Picture['standIn'], retry: () => void): void {
    this.#failures = fault ? this.#failures + 1 : 0;
    this.cancelRetry();
    const mayPass =
      fault === 'unknown' ? this.source?.base && this.#failures <= MAX_BLIND_RETRIES : fault === 'unreachable';
    if (mayPass) this.#timer = setTimeout(retry, retryDelay(this.#failures));
  }

  /** Returns whether there is anything to try again. */
  beginRetry(): boolean {
    const isDue = this.hasFailed && !this.request?.isOpen;
    if (isDue) this.attempt = nextAttempt();
    return isDue;
  }

  cancelRetry(): void {
    clearTimeout(this.#timer);
  }
}
