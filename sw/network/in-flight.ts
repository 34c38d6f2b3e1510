interface Job<T> {
  readonly result: Promise<T>;
  /** When it started, until the server is heard from. */
  silentSince: number;
}

/** Lets concurrent callers share one job per key, unless the server has left that job hanging. */
export class InFlight<T> {
  readonly #jobs = new Map<string, Job<T>>();
  readonly #patience: number;

  constructor(patience: number) {
    this.#patience = patience;
  }

  /** `isRetry` means that an earlier job still hangs, and may hold the HTTP cache's lock on the URL. */
  run(key: string, work: (isRetry: boolean, heard: () => void) => Promise<T>): Promise<T> {
    const earlier = this.#jobs.get(key);
    if (earlier && Date.now() - earlier.silentSince < this.#patience) return earlier.result;
    const job: Job<T> = {
      silentSince: Date.now(),
      result: work(!!earlier, () => (job.silentSince = Infinity)).finally(() => {
        if (this.#jobs.get(key) === job) this.#jobs.delete(key);
      }),
    };
    this.#jobs.set(key, job);
    return job.result;
  }

  /** Later callers share none of the jobs now under way. */
  forget(): void {
    this.#jobs.clear();
  }
}
