import { MriError } from '../../../core/mri-error.js';
import type { CacheUsage } from '../../../core/protocol/protocol.js';
import { PACK_DATABASE, PACKS_PATIENCE_MS } from '../../net/pack-storage.js';
import { emit, page } from '../page/page.js';
import { DESCRIPTOR_CACHE } from '../tiles/descriptor-cache.js';
import { askWorker } from '../worker/ask-worker.js';
import { greet } from '../worker/greet.js';
import { activeWorker, workerUnavailable } from './active-worker.js';
import { groupIn } from './group-in.js';
import type { GroupOptions } from './prefetch-options.js';

export async function cacheUsage(options: GroupOptions): Promise<CacheUsage> {
  const group = groupIn(options);
  const usage = await askWorker('usage', group, { worker: await activeWorker() });
  if (!usage) throw workerUnavailable();
  return usage;
}

/** A page that has the database open lets go of it at once. Storage may be blocked, or hang. */
const clearPacks = (): Promise<unknown> =>
  new Promise((resolve) => {
    setTimeout(resolve, PACKS_PATIENCE_MS);
    const request = indexedDB.deleteDatabase(PACK_DATABASE);
    request.onsuccess = request.onerror = resolve;
  }).catch(() => undefined);

export async function clearCache(options: GroupOptions): Promise<void> {
  const group = groupIn(options);
  if (group) {
    if (!(await askWorker('clear', group, { worker: await activeWorker() }))) throw workerUnavailable();
    return;
  }
  page.shown.clear();
  emit('cleared');
  await clearPacks();
  const worker = await activeWorker();
  await Promise.allSettled([caches.delete(DESCRIPTOR_CACHE)]);
  if (!(await askWorker('clear', undefined, { worker }))) {
    throw new MriError('worker-unavailable', 'The worker could not clear its storage. Call clearCache() again.');
  }
  // It has forgotten private manifests too, and asks the server for those that this page still uses.
  await greet(worker);
}
