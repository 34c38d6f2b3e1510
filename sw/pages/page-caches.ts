declare const self: ServiceWorkerGlobalScope;

export const pagesCache = (): string => `mri-img pages ${self.registration.scope}`;

/** Holds the images that pages showed, of those that no manifest lists. */
export const imagesCache = (): string => `mri-img images ${self.registration.scope}`;

/** Holds, for each URL that a script moved a page to, the URL that the page was loaded from. */
export const routesCache = (): string => `mri-img routes ${self.registration.scope}`;

/** Goes up with each clearing. */
let era = 0;

export type OpenCache = (name: string) => Promise<Cache>;

/**
 * Opens caches for work that starts now, and rejects once they have been cleared: what was asked for before that may be the
 * last user's. A cache that was opened in time is deleted with whatever is put in it later.
 */
export function cacheOpener(): OpenCache {
  const startedIn = era;
  return (name) => (startedIn === era ? caches.open(name) : Promise.reject(new Error('The caches have been cleared.')));
}

/** With `forGood`, nothing more is kept: no era equals NaN. */
export async function clearPages(forGood = false): Promise<void> {
  era = forGood ? NaN : era + 1;
  await Promise.all([pagesCache(), imagesCache(), routesCache()].map((name) => caches.delete(name)));
}

/** Removes those of the images that pages showed whose URL passes the test. It never rejects. */
export async function dropShelved(test: (url: string) => boolean): Promise<void> {
  async function drop(): Promise<void> {
    if (!(await caches.has(imagesCache()))) return;
    const cache = await caches.open(imagesCache());
    for (const key of await cache.keys()) if (test(key.url)) await cache.delete(key, { ignoreVary: true });
  }
  await Promise.allSettled([drop()]);
}
