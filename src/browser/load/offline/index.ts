// Each of these loads its code when it is first called.
import type { CacheUsage } from '../../../core/protocol/protocol.js';
import type { GroupOptions, PrefetchOptions, PrefetchProgress, PrefetchTarget } from './prefetch-options.js';

/** Downloads variants into the worker's cache and pins them there. Rejects if there is no worker, or on abort. */
export const prefetch = async (target: PrefetchTarget, options: PrefetchOptions = {}): Promise<PrefetchProgress> =>
  (await import('./prefetch.js')).prefetch(target, options);

export const cacheUsage = async (options: GroupOptions = {}): Promise<CacheUsage> =>
  (await import('../../deferred.js')).cacheUsage(options);

/** Removes every stored variant, pinned or not, and every kept page. With a `group`, it removes only that one's. */
export const clearCache = async (options: GroupOptions = {}): Promise<void> =>
  (await import('../../deferred.js')).clearCache(options);
