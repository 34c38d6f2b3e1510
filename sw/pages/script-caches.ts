declare const self: ServiceWorkerGlobalScope;

/** In an earlier release's cache: the pages that were open when it was replaced, and so may still want its chunks. */
const OPEN_PAGES = 'mri-img-open-pages';

export const scriptsCache = (release: string): string => `mri-img scripts ${self.registration.scope} ${release}`;

export const releaseCaches = async (): Promise<string[]> =>
  (await caches.keys().catch(() => [])).filter((name) => name.startsWith(scriptsCache('')));

export async function dropUnusedReleases(current: string): Promise<void> {
  const clients = await self.clients.matchAll({ type: 'all', includeUncontrolled: true });
  // Firefox lists service workers too, and this one may still be running when the next takes over.
  const open = clients.filter(({ type }) => (type as string) !== 'serviceworker').map(({ id }) => id);
  for (const name of await releaseCaches()) {
    const cache = await caches.open(name);
    const users = (await (await cache.match(OPEN_PAGES))?.json()) as string[] | undefined;
    // A site may go back to an earlier release.
    if (name === current) await cache.delete(OPEN_PAGES);
    else if (!users) await cache.put(OPEN_PAGES, new Response(JSON.stringify(open)));
    else if (!users.some((id) => open.includes(id))) await caches.delete(name);
  }
}
