import type { Pyramid } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { deepZoomGeometry, readDzi, type Geometry } from '../../../core/tiles/pyramid-geometry.js';
import { readIiif } from '../../../core/tiles/read-iiif.js';
import { isIiif } from '../../../core/tiles/tile-urls.js';
import { cachePolicyOf } from '../../net/cache-policy.js';
import { DESCRIPTOR_CACHE } from './descriptor-cache.js';

/** Undefined on plain http, and where storage is forbidden. */
const openCache = async (): Promise<Cache | undefined> =>
  (async () => caches.open(DESCRIPTOR_CACHE))().catch(() => undefined);

/** A descriptor that has been read before is used at once and asked for again meanwhile, so that seen tiles show offline. */
export async function loadGeometry(pyramid: Pyramid, credentials: RequestCredentials): Promise<Geometry> {
  const { url, facts } = pyramid;
  const read = isIiif(pyramid) ? readIiif : readDzi;

  async function fetchAndKeep(cache: Cache | undefined): Promise<Geometry> {
    const response = await fetch(url, { credentials });
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    const text = await response.text();
    const geometry = read(text);
    // It holds only sizes, so it is kept unless its server forbids that.
    const isForbidden = ['private', 'no-store'].includes(cachePolicyOf(response.headers)!);
    if (!isForbidden) await Promise.allSettled([cache?.put(url, new Response(text))]);
    return geometry;
  }

  try {
    if (facts && !isIiif(pyramid)) return deepZoomGeometry(facts);
    const cache = await openCache();
    const kept = await cache?.match(url).catch(() => undefined);
    const fresh = fetchAndKeep(cache);
    if (!kept) return await fresh;
    void Promise.allSettled([fresh]);
    return read(await kept.text());
  } catch (error) {
    const cause = (error as Error).message;
    throw new MriError(
      'image-unavailable',
      `${url} cannot be read: ${cause}. Check its address and CORS headers.`,
      error,
    );
  }
}
