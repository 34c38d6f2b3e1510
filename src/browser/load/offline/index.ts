// Each of these loads its code when it is first called.
import { MriError } from '../../../core/mri-error.js';
import type { CacheUsage } from '../../../core/protocol/protocol.js';
import type { GroupOptions, PrefetchOptions, PrefetchProgress, PrefetchTarget } from './prefetch-options.js';

function lacksCode(cause: unknown): never {
  throw new MriError('worker-unavailable', 'prefetch() could not load its code. Check the network, and reload.', cause);
}

/** Downloads variants into the worker's cache and pins them there. Rejects if there is no worker, or on abort. */
export const prefetch = async (target: PrefetchTarget, options: PrefetchOptions = {}): Promise<PrefetchProgress> =>
  (await import('./prefetch.js').catch(lacksCode)).prefetch(target, options);

export const cacheUsage = async (options: GroupOptions = {}): Promise<CacheUsage> =>
  (await import('../../deferred.js')).cacheUsage(options);

/** Removes every stored variant, pinned or not, and every kept page. With a `group`, it removes only that one's. */
export const clearCache = async (options: GroupOptions = {}): Promise<void> =>
  (await import('../../deferred.js')).clearCache(options);
