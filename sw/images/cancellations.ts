import type { Caller } from '../caller.js';

/** The work that pages may still cancel, each with its page and request URL. */
const open = new Map<AbortController, string>();

/** A cancellation may overtake its request. These found none open. */
const early = new Set<string>();
const OVERTAKING_MS = 1000;

const keyOf = ({ clientId }: Caller, requestUrl: string): string => clientId + requestUrl.split('#')[0]!;

/** A page that wants this URL after all must ask under another. */
export const wasCancelled = (requestUrl: string, caller: Caller): boolean => early.has(keyOf(caller, requestUrl));

export async function cancellable<T>(
  requestUrl: string,
  caller: Caller,
  work: (caller: Caller) => Promise<T>,
): Promise<T> {
  const abort = new AbortController();
  open.set(abort, keyOf(caller, requestUrl));
  if (caller.request && wasCancelled(requestUrl, caller)) abort.abort();
  try {
    return await work({ ...caller, signal: abort.signal });
  } finally {
    open.delete(abort);
  }
}

export function cancel(requestUrls: readonly string[], caller: Caller): void {
  const keys = new Set(requestUrls.map((url) => keyOf(caller, url)));
  const met = new Set(open.values());
  for (const [abort, key] of open) if (keys.has(key)) abort.abort();
  for (const key of keys) if (!met.has(key)) early.add(key);
  setTimeout(() => keys.forEach((key) => early.delete(key)), OVERTAKING_MS);
}
