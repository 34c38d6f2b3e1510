declare const self: ServiceWorkerGlobalScope;

export const pagesCache = (): string => `mri-img pages ${self.registration.scope}`;

/** Only an earlier release wrote to this one. */
export const imagesCache = (): string => `mri-img images ${self.registration.scope}`;

/** Holds, for each URL that a script moved a page to, the URL that the page was loaded from. */
export const routesCache = (): string => `mri-img routes ${self.registration.scope}`;

export const MAX_FILES = 200;

export async function trim(cache: Cache, most = MAX_FILES): Promise<void> {
  for (const oldest of (await cache.keys()).slice(0, -most)) await cache.delete(oldest);
}

export const match = (url: string, cacheName: string): Promise<Response | undefined> =>
  caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);

let clearings = 0;

/** Returns a test for whether the caches have been cleared since. What was asked for before that may be the last user's. */
export function watchClearing(): () => boolean {
  const before = clearings;
  return () => clearings !== before;
}

/** With `forGood`, nothing more is kept, since NaN equals no count. */
export async function clearPages(forGood = false): Promise<void> {
  clearings = forGood ? NaN : clearings + 1;
  await Promise.all([pagesCache(), imagesCache(), routesCache()].map((name) => caches.delete(name)));
}
