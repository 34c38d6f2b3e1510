/** Undefined where the server gives no answer at all. */
export const reach = (url: string): Promise<Response | undefined> =>
  fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', credentials: 'omit' }).catch(() => undefined);

/** Whether a Service Worker has a file, so that it costs nothing to show. Workbox adds a query to what it precaches. */
export async function isCached(url: string): Promise<boolean> {
  try {
    return !!(await caches.match(url, { ignoreSearch: !url.includes('?'), ignoreVary: true }));
  } catch {
    // There are no caches on plain http or in a sandboxed frame.
    return false;
  }
}
