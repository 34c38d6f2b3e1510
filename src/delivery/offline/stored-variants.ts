import type { CacheUsage } from '../../core/protocol.js';
import { page } from '../page/page.js';
import { askWorker } from '../worker/ask-worker.js';
import { activeWorker, workerUnavailable } from './active-worker.js';

export async function cacheUsage(): Promise<CacheUsage> {
  const usage = await askWorker('usage', undefined, { worker: await activeWorker() });
  if (!usage) throw workerUnavailable();
  return usage;
}

export async function clearCache(): Promise<void> {
  page.shown.clear();
  const isCleared = await askWorker('clear', undefined, { worker: await activeWorker() });
  if (!isCleared) throw workerUnavailable();
}
