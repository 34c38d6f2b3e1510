declare const self: ServiceWorkerGlobalScope;

export const pagesCache = (): string => `mri-img pages ${self.registration.scope}`;

/** Holds the images that pages showed, of those that no manifest lists. */
export const imagesCache = (): string => `mri-img images ${self.registration.scope}`;

/** Holds, for each URL that a script moved a page to, the URL that the page was loaded from. */
export const routesCache = (): string => `mri-img routes ${self.registration.scope}`;

let era = 0;

/** Goes up with each clearing. What was asked for before one may be the last user's, and is not kept after it. */
export const pagesEra = (): number => era;

/** With `forGood`, nothing more is kept: no era equals NaN. */
export async function clearPages(forGood = false): Promise<void> {
  era = forGood ? NaN : era + 1;
  await Promise.all([pagesCache(), imagesCache(), routesCache()].map((name) => caches.delete(name)));
}
