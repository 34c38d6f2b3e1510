// Releases before 0.4.0 took any response for public unless it said otherwise. A copy now says which it was found to be.
import { checkPublic, knownPolicy, wasSomeonesOwn } from '../network/public-check.js';
import { imagesCache, pagesCache } from './page-caches.js';

export function markedAs(policy: 'public' | 'private', headers: Headers): Headers {
  const marked = new Headers(headers);
  marked.append('cache-control', policy);
  return marked;
}

async function check(cache: Cache, key: Request): Promise<void> {
  const copy = await cache.match(key, { ignoreVary: true });
  if (!copy || knownPolicy(key.url, copy)) return;
  const { headers } = copy;
  const body = new Uint8Array(await copy.arrayBuffer());
  const verdict = await checkPublic({ url: key.url, accept: headers.get('content-type'), headers, body });
  const latest = await cache.match(key, { ignoreVary: true });
  // A visit may have replaced or removed it meanwhile.
  if (!latest || knownPolicy(key.url, latest)) return;
  if (verdict === 'same') await cache.put(key, new Response(body, { headers: markedAs('public', headers) }));
  if (wasSomeonesOwn(verdict, headers)) await cache.delete(key, { ignoreVary: true });
}

/** Checks the copies that an earlier release kept. Those that stay in doubt are shown only offline. */
export async function checkEarlierPages(): Promise<void> {
  for (const name of [pagesCache(), imagesCache()]) {
    const cache = (await caches.has(name)) && (await caches.open(name));
    if (cache) await Promise.allSettled((await cache.keys()).map((key) => check(cache, key)));
  }
}
