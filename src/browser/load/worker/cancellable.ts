import { batch } from '../../../core/helpers/batch.js';
import { unlessAborted } from '../../../core/helpers/soon.js';
import { askWorker } from './ask-worker.js';

/** How many callers wait for each request URL. The browser makes one request for all. */
const callers = new Map<string, number>();

const cancel = batch<string, void>((urls) => {
  const abandoned = urls.filter((url) => !callers.has(url));
  void askWorker('cancel', abandoned, { patience: 1000 });
  return [];
});

/** Waits for the worker's answer to a request URL. A worker does not hear of an abort, so it is told when the last caller gives up. */
export async function cancellable<T>(requestUrl: string, answer: Promise<T>, signal?: AbortSignal): Promise<T> {
  callers.set(requestUrl, (callers.get(requestUrl) ?? 0) + 1);
  try {
    return await unlessAborted(answer, signal);
  } finally {
    const left = callers.get(requestUrl)! - 1;
    if (left) callers.set(requestUrl, left);
    else callers.delete(requestUrl);
    if (signal?.aborted) void cancel(requestUrl);
  }
}
