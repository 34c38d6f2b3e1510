import { isTransient, retryDelay } from '../net/retry.js';
import { realValue, setRealValue } from './native.js';

let mayFetch = location.protocol !== 'file:';
addEventListener('securitypolicyviolation', (event) => (mayFetch &&= event.effectiveDirective !== 'connect-src'));

/** A browser loads a tag's or a style's file again only if its URL changes. A fragment leaves the HTTP cache in use. */
export const urlToLoad = (url: string, isRetry?: boolean): string => (isRetry ? `${url}#${Math.random()}` : url);

/** Resolves to whether a file can be shown. It is fetched as `model` would fetch it, so that the two share one download. */
export const loadAside = (srcset: string, model?: Element, sizes: string | null = null): Promise<boolean> =>
  new Promise((resolve) => {
    const img = new Image();
    for (const name of model ? ['crossorigin', 'referrerpolicy', 'fetchpriority'] : []) {
      setRealValue(img, name, realValue(model!, name));
    }
    img.onload = (): void => resolve(true);
    img.onerror = (): void => resolve(false);
    setRealValue(img, 'sizes', sizes);
    setRealValue(img, 'srcset', srcset);
  });

/**
 * Fetches a file until the server's own answer has come whole, for as long as `isWanted` says so after each failure of the
 * network. An `<img>` does not tell such a failure from a bad file, and only a bad file is a reason to fetch another.
 */
export async function fetchPatiently(url: string, isWanted: () => unknown): Promise<Blob | undefined> {
  for (let failures = 1; mayFetch; failures++) {
    const body = await fetch(url)
      .then((response) => (isTransient(response.status) ? undefined : response.blob()))
      .catch(() => undefined);
    if (body || !(await isWanted())) return body;
    await new Promise((resolve) => setTimeout(resolve, retryDelay(failures)));
  }
  return undefined;
}
