import type { Caller } from '../caller.js';

/** The work that pages may still cancel, each with its page and request URL. */
const open = new Map<AbortController, string>();

const keyOf = ({ clientId }: Caller, requestUrl: string): string => clientId + requestUrl.split('#')[0]!;

export async function cancellable<T>(
  requestUrl: string,
  caller: Caller,
  work: (caller: Caller) => Promise<T>,
): Promise<T> {
  const abort = new AbortController();
  open.set(abort, keyOf(caller, requestUrl));
  try {
    return await work({ ...caller, signal: abort.signal });
  } finally {
    open.delete(abort);
  }
}

export function cancel(requestUrls: readonly string[], caller: Caller): void {
  const keys = new Set(requestUrls.map((url) => keyOf(caller, url)));
  for (const [abort, key] of open) if (keys.has(key)) abort.abort();
}
