import { availableParallelism } from 'node:os';
import type { BuildProgress } from './options.js';

/** One item for each core at a time, so that memory does not grow with the number of photos. */
export async function mapInParallel<In, Out>(items: readonly In[], work: (item: In) => Promise<Out>): Promise<Out[]> {
  const results: Out[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [i, item] of queue) results[i] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  return results;
}

/** The same, with a report after each item. `sizeOf` gives an item's share of the time, in any unit. */
export function mapWithProgress<In, Out>(
  items: readonly In[],
  sizeOf: (item: In) => number,
  report: (progress: BuildProgress) => void,
  work: (item: In) => Promise<Out>,
): Promise<Out[]> {
  const started = performance.now();
  const total = items.length;
  const whole = items.reduce((sum, item) => sum + sizeOf(item), 0);
  let [done, finished] = [0, 0];
  report({ done, total });
  return mapInParallel(items, async (item) => {
    const result = await work(item);
    done++;
    finished += sizeOf(item);
    const secondsLeft = Math.round(((performance.now() - started) / 1000) * (whole / finished - 1));
    report(finished && done < total ? { done, total, secondsLeft } : { done, total });
    return result;
  });
}
