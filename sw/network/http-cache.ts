/** Takes an answer on our own origin from the browser's HTTP cache, and never from the network. */
export const ONLY_IF_CACHED = { cache: 'only-if-cached', mode: 'same-origin' } as const;

let isKnownAbsent = false;

async function probe(): Promise<boolean> {
  const neverAskedFor = `${location.pathname}?mri-probe=${Math.random()}`;
  const response = await fetch(neverAskedFor, ONLY_IF_CACHED).catch(() => undefined);
  void response?.body?.cancel();
  isKnownAbsent = !!response && response.status !== 504;
  return !isKnownAbsent;
}

let probing: Promise<boolean> | undefined;

/** WebKit has none in a private window, and then sends `only-if-cached` requests to the server. Ask before making one. */
export async function hasHttpCache(): Promise<boolean> {
  if (isKnownAbsent) return false;
  // With no network the probe fails either way, so a yes is not remembered.
  probing ??= probe().finally(() => (probing = undefined));
  return probing;
}
