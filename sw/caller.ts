import { memo } from '../src/core/helpers/memo.js';

/** Who a piece of work is for. */
export interface Caller {
  readonly clientId: string;
  /** Higher for a page met later. Things are revalidated once for each page, and that counts for those before it too. */
  readonly pageNumber: number;
  /** Keeps the worker alive for work that outlasts the answer. A failure there is not the caller's concern. */
  background(work: Promise<unknown>): void;
  /** The page's own request, where there is one: its `Accept`, credentials and referrer are passed on. */
  readonly request?: Request;
  /** It is aborted when the page no longer waits. */
  readonly signal?: AbortSignal;
}

const pageNumbers = new Map<string, number>();
let lastPageNumber = 0;

/** A navigation may have no client, and is then a page of its own. */
function numberPage(clientId: string): number {
  const next = (): number => ++lastPageNumber;
  return clientId ? memo(pageNumbers, clientId, next) : next();
}

export function callerOf(event: ExtendableEvent, clientId: string, request?: Request): Caller {
  // A batch has thousands of pieces of work, and `waitUntil` is slow, so one call covers all that overlap.
  let open = 0;
  let release: (value?: unknown) => void;
  const finished = (): void => {
    open--;
    if (!open) release();
  };
  return {
    clientId,
    pageNumber: numberPage(clientId),
    request,
    background(work) {
      work.then(finished, finished);
      open++;
      if (open > 1) return;
      try {
        event.waitUntil(new Promise((resolve) => (release = resolve)));
      } catch {
        // The event has ended, so the work goes on only while something else keeps the worker alive.
      }
    },
  };
}
