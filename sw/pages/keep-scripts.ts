import type { Scripts } from '../../src/core/protocol/protocol.js';
import { listen } from '../listen.js';
import type { Route } from '../route.js';
import { match } from './page-caches.js';
import { dropUnusedReleases, releaseCaches, scriptsCache } from './script-caches.js';

declare const self: ServiceWorkerGlobalScope;

/** A chunk's URL without its hash, which is the same in every release. */
const stemOf = (url: string): string => url.replace(/-[\w-]{8}\.js$/, '');

const withoutQuery = (url: string): string => url.split(/[?#]/)[0]!;

/**
 * Keeps those of our scripts that this site uses: what its pages have loaded, and the modules that `forManifests` names. It also keeps
 * a Vite app's imported icons: this release's, and an earlier one's while
 * a page of its is open. A chunk of the app's may have a name like one of ours, and goes to `others`.
 */
export function keepScripts(scripts: Scripts, forManifests: () => Promise<string[]>, others?: Route): Route {
  const current = scriptsCache(scripts.release);
  const toUrl = (path: string): string => new URL(path, location.href).href;
  const needed = scripts.needed.map(toUrl);
  const lazy = scripts.lazy.map(([name, ...paths]) => ({ name: name!, files: paths.map(toUrl) }));
  const urls = [...needed, ...lazy.flatMap(({ files }) => files)];
  const stems = urls.map(stemOf);
  const chunkFolder = toUrl('mri-img/');

  async function download(url: string): Promise<Response> {
    const response = await fetch(url, { cache: stemOf(url) === url ? 'no-cache' : 'default' });
    if (response.status === 200 && /script|svg/.test(response.headers.get('content-type') ?? '')) {
      const copy = new Response(response.clone().body, response);
      // A static route has no `ignoreVary`, and a miss there goes to the network.
      copy.headers.delete('vary');
      await Promise.allSettled([caches.open(current).then((cache) => cache.put(url, copy))]);
    }
    return response;
  }

  const find = async (url: string): Promise<Response> => (await match(url, current)) ?? download(url);

  /** Blocked storage must not stop the worker from installing. Unread bodies would hold their connections. */
  async function keep(isUsed: (url: string) => boolean): Promise<void> {
    const names = await forManifests().catch((): string[] => []);
    const used = lazy.filter(({ name, files }) => names.includes(name) || isUsed(files[0]!));
    const wanted = new Set([...needed, ...used.flatMap(({ files }) => files)]);
    await Promise.allSettled([...wanted].map(async (url) => (await find(url)).blob()));
  }

  /** A page that is not visited again before the network goes must find its chunks in the new release too. */
  async function install(): Promise<void> {
    const earlier = (await releaseCaches()).map(async (name) => (await caches.open(name)).keys());
    const used = (await Promise.all(earlier)).flat().map(({ url }) => stemOf(url));
    await keep((url) => used.includes(stemOf(url)));
  }

  async function earlierCopy(url: string): Promise<Response | undefined> {
    for (const name of await releaseCaches()) {
      const copy = await match(url, name);
      if (copy) return copy;
    }
    return undefined;
  }

  self.addEventListener('install', (event) => event.waitUntil(Promise.allSettled([install()])));
  self.addEventListener('activate', (event) => event.waitUntil(Promise.allSettled([dropUnusedReleases(current)])));
  listen({
    async keepScripts(loaded, _caller, answer) {
      await keep((url) => loaded.includes(url));
      answer(true);
    },
    // Prefetched pictures may be shown by a page that has not loaded their code.
    async pin(_needs, caller) {
      caller.background(keep(() => false));
    },
  });

  return {
    matches(_event, request) {
      const url = withoutQuery(request.url);
      const isChunk = request.destination === 'script' && stemOf(url) !== url;
      return urls.includes(url) || (isChunk && (url.startsWith(chunkFolder) || stems.includes(stemOf(url))));
    },
    async answer(event, request) {
      const url = withoutQuery(request.url);
      if (!urls.includes(url)) return (await earlierCopy(url)) ?? others?.answer(event, request) ?? fetch(request);
      // A new query means a new script. Only with no network does the one that came with this worker stand in.
      return find(request.url.split('#')[0]!).catch(async () => (await match(url, current)) ?? Response.error());
    },
  };
}
