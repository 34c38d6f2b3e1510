import { delay } from '../../src/core/helpers/delay.js';
import { listen } from '../listen.js';
import type { Route } from '../route.js';
import { match, trim } from './page-caches.js';

declare const self: ServiceWorkerGlobalScope;

/** The ready script and its chunks, wherever they are. */
const READY_SCRIPT = /^[^?]*\/mri-(icon|img|img\/[\w-]+)\.js(\?|$)/;

/** Keeps our scripts where they do not lie beside the worker, as on a CDN. Those change without it, so the network comes first. */
export function keepCdnScripts(timeout: number): Route {
  const name = `mri-img cdn ${self.registration.scope}`;
  const folder = new URL('mri-i', location.href).href;
  const isElsewhere = (url: string): boolean => READY_SCRIPT.test(url) && !url.startsWith(folder);

  async function keep(url: string, response: Response): Promise<void> {
    if (!(await response.clone().text()).includes('/* mri-img */')) return;
    const cache = await caches.open(name);
    await cache.put(url, response);
    await trim(cache);
  }

  listen({
    async keepScripts(loaded, _caller, answer) {
      const take = async (url: string): Promise<unknown> =>
        (await match(url, name)) ?? keep(url, await fetch(url, { cache: 'force-cache' }));
      await Promise.allSettled(loaded.filter(isElsewhere).map(take));
      answer(true);
    },
  });

  return {
    matches: (_event, { url, destination }) => destination === 'script' && isElsewhere(url),
    async answer(event, request) {
      const fetched = fetch(request);
      event.waitUntil(Promise.allSettled([fetched.then((response) => keep(request.url, response.clone()))]));
      const response = await Promise.race([fetched.catch(() => undefined), delay(timeout)]);
      return (response?.ok ? response : await match(request.url, name)) ?? fetched;
    },
  };
}
