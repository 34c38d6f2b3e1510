import type { Report } from '../../../core/protocol/protocol.js';
import { nextAttempt } from '../../load/page/page.js';
import { retryDelay } from '../../net/retry.js';

/** Retries that a timer makes for a failure that may be lasting. The network's return always makes one. */
const MAX_BLIND_RETRIES = 4;

export const faultIn = (error: unknown): Report['standIn'] =>
  (error as Error | undefined)?.cause === 'unreachable' ? 'unreachable' : 'unknown';

/** Counts one `src`'s failures in a row, and says when to try again. */
export class Retrier {
  #failures = 0;
  #attempt?: number;
  #timer?: ReturnType<typeof setTimeout>;

  get hasFailed(): boolean {
    return this.#failures > 0;
  }

  /** Set from the first retry on. */
  get attempt(): number | undefined {
    return this.#attempt;
  }

  beginAttempt(): void {
    this.#attempt = nextAttempt();
  }

  /** Notes how a load ended: with no fault if the wanted variant came. */
  record(fault: Report['standIn']): void {
    this.#failures = fault ? this.#failures + 1 : 0;
    this.cancel();
  }

  /** Sets a timer if waiting may help. An image with no known size may not exist at all, and gets none. */
  schedule(fault: Report['standIn'], isSized: boolean, retry: () => void): void {
    const mayPass = fault === 'unreachable' || (fault === 'unknown' && isSized && this.#failures <= MAX_BLIND_RETRIES);
    if (mayPass) this.#timer = setTimeout(retry, retryDelay(this.#failures));
  }

  cancel(): void {
    if (this.#timer) clearTimeout(this.#timer);
  }
}
