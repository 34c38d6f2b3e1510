/** A value now, or a promise of it. Work that needs no waiting is done at once, so that it is drawn in this very frame. */
export type Soon<T> = T | Promise<T>;

export const isPending = <T>(value: Soon<T>): value is Promise<T> =>
  typeof (value as Promise<T> | undefined)?.then === 'function';

export const whenReady = <T, R>(value: Soon<T>, next: (ready: T) => Soon<R>): Soon<R> =>
  isPending(value) ? Promise.resolve(value).then(next) : next(value);

export const allReady = <T>(values: readonly Soon<T>[]): Soon<T[]> =>
  values.some(isPending) ? Promise.all(values) : (values as T[]);

/** Turns a throw into a rejection, so that a caller has one kind of failure to handle. */
export function attempt<T>(work: () => Soon<T>): Soon<T> {
  try {
    return work();
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

/** An abort ends this wait, and not the work. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
