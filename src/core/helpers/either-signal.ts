/** `AbortSignal.any` came only with Safari 17.4. */
export function eitherSignal(...signals: AbortSignal[]): AbortSignal {
  const either = new AbortController();
  for (const each of signals) {
    if (each.aborted) either.abort(each.reason);
    each.addEventListener('abort', () => either.abort(each.reason), { signal: either.signal });
  }
  return either.signal;
}
