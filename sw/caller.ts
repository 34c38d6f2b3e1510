/** Who a piece of work is for. */
export interface Caller {
  /** Things are revalidated once for each page. */
  readonly clientId: string;
  /** Keeps the worker alive for work that outlasts the answer. A failure there is not the caller's concern. */
  background(work: Promise<unknown>): void;
  /** The page's own request, where there is one: its `Accept`, credentials and referrer are passed on. */
  readonly request?: Request;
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
