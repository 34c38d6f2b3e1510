import { unlessAborted } from '../../core/helpers/soon.js';

interface Attempt {
  /** It is aborted when the last caller has given up. */
  readonly signal: AbortSignal;
  /** An earlier job still hangs, and may hold the HTTP cache's lock on the URL. */
  readonly isRetry: boolean;
  /** Call it when the server has begun to answer. */
  readonly heard: () => void;
}

interface Job<T> {
  readonly result: Promise<T>;
  readonly abort: AbortController;
  /** When it started, until the server is heard from. */
  silentSince: number;
  callers: number;
}

/** Lets concurrent callers share one job per key, unless the server has left that job hanging for `patience` milliseconds. */
export class InFlight<T> {
  readonly #jobs = new Map<string, Job<T>>();
  readonly #patience: number;

  constructor(patience = Infinity) {
    this.#patience = patience;
  }

  async run(key: string, work: (attempt: Attempt) => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    let job = this.#jobs.get(key);
    if (!job || Date.now() - job.silentSince >= this.#patience) {
      const abort = new AbortController();
      const result = work({ signal: abort.signal, isRetry: !!job, heard: () => (job!.silentSince = Infinity) });
      job = { result, abort, silentSince: Date.now(), callers: 0 };
      this.#jobs.set(key, job);
    }
    job.callers++;
    try {
      return await unlessAborted(job.result, signal);
    } finally {
      if (!--job.callers) {
        if (this.#jobs.get(key) === job) this.#jobs.delete(key);
        if (signal?.aborted) job.abort.abort();
      }
    }
  }

  /** Later callers share none of the jobs now under way. */
  forget(): void {
    this.#jobs.clear();
  }
}
