/** Who a piece of work is for. */
export interface Caller {
  /** Things are revalidated once for each page. */
  readonly clientId: string;
  /** Keeps the worker alive for work that outlasts the answer. A failure there is not the caller's concern. */
  background(work: Promise<unknown>): void;
  /** The page's own request, where there is one: its `Accept`, credentials and referrer are passed on. */
  readonly request?: Request;
}

export const callerOf = (event: ExtendableEvent, clientId: string, request?: Request): Caller => ({
  clientId,
  request,
  background(work) {
    const quiet = work.catch(() => undefined);
    try {
      event.waitUntil(quiet);
    } catch {
      // The event has ended, so the work goes on only while something else keeps the worker alive.
    }
  },
});
