import { MIN_BATCH } from '../../../core/head-start.js';
import { batch } from '../../../core/helpers/batch.js';
import type { ImageNeed, Inline } from '../../../core/protocol/protocol.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import type { WantedFile } from '../sources/source.js';
import { askWorker } from '../worker/ask-worker.js';
import { readAhead } from './read-ahead.js';

/** One message for all that are needed together. Each answer comes as soon as the worker has it. */
export const fromWorker = batch<[WantedFile, AbortSignal | undefined], Inline | undefined>(async (items) => {
  if (items.length < MIN_BATCH || !(await allowsDataUrls())) return [];
  const stored = await readAhead();
  const needs: ImageNeed[] = [];
  const resolvers: ((inline?: Inline) => void)[] = [];
  const answers = items.map(([{ url, need, variant }, signal]) => {
    // Only a build gives lengths, and only its files are sure to stay the same.
    const dataUrl = variant.bytes && stored.get(variant.url);
    if (dataUrl) return { variant, from: 'cache' as const, dataUrl };
    if (signal?.aborted) return undefined;
    needs.push([url, need]);
    return new Promise<Inline | undefined>((resolve) => resolvers.push(resolve));
  });
  const each = (finished: [number, Inline?][] = []): void => finished.forEach(([i, inline]) => resolvers[i]!(inline));
  if (needs.length) void askWorker('inline', needs, { each }).then(() => resolvers.forEach((resolve) => resolve()));
  return answers;
});
