import { availableParallelism } from 'node:os';
import type { BuildProgress } from './options.js';

/** One item for each core at a time, so that memory does not grow with the number of photos. */
export async function mapInParallel<In, Out>(
  items: readonly In[],
  work: (item: In) => Promise<Out>,
  atOnce = availableParallelism(),
): Promise<Out[]> {
  const results: Out[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [i, item] of queue) results[i] = await work(item);
  };
  await Promise.all(Array.from({ length: atOnce }, drain));
  return results;
}

/**
 * The same, with a report after each item. `sizeOf` gives an item's share of the time, in any unit. It takes one item more
 * than there are cores, since each waits now and then while another is judged on the main thread.
 */
export async function mapWithProgress<In, Out>(
  items: readonly In[],
  sizeOf: (item: In) => number,
  report: (progress: BuildProgress) => void,
  work: (item: In) => Promise<Out>,
): Promise<Out[]> {
  const started = performance.now();
  const total = items.length;
  const sizes = items.map(sizeOf);
  const whole = sizes.reduce((sum, size) => sum + size, 0);
  let [done, finished] = [0, 0];
  report({ done, total });
  // The largest go first, so that no core is left to finish one alone.
  const order = [...items.keys()].sort((a, b) => sizes[b]! - sizes[a]!);
  const results: Out[] = [];
  await mapInParallel(
    order,
    async (i) => {
      const item = items[i]!;
      results[i] = await work(item);
      done++;
      finished += sizes[i]!;
      const secondsLeft = Math.round(((performance.now() - started) / 1000) * (whole / finished - 1));
      report(finished && done < total ? { done, total, secondsLeft } : { done, total });
    },
    availableParallelism() + 1,
  );
  return results;
}
