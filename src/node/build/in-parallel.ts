import { availableParallelism } from 'node:os';
import pMap from 'p-map';
import { area, type Size } from '../../core/helpers/size.js';
import { EncodeQueue, memoryToEncode } from '../encode/encode-queue.js';
import type { BuildProgress } from './options.js';

/** One item for each core at a time, so that memory does not grow with the number of photos. */
export const mapInParallel = <In, Out>(items: readonly In[], work: (item: In) => Promise<Out>): Promise<Out[]> =>
  pMap(items, (item) => work(item), { concurrency: availableParallelism() });

/** Large steps get less effort, so the time grows more slowly than the pixels. */
const timeToEncode = (size: Picture): number => area(size) ** 0.55 * (size.frames ?? 1);

type Picture = Size & { readonly frames?: number };

/** Encodes in bounded memory, with a report after each item. `pictureOf` gives what an item has to encode, if anything. */
export async function mapWithProgress<In, Out>(
  items: readonly In[],
  pictureOf: (item: In) => Picture | undefined,
  report: (progress: BuildProgress) => void,
  work: (item: In) => Promise<Out>,
): Promise<Out[]> {
  // One more than there are cores, since each waits now and then while another is judged on the main thread.
  const slots = availableParallelism() + 1;
  const queue = new EncodeQueue(slots);
  const total = items.length;
  const jobs = items.map((item, index) => {
    const picture = pictureOf(item);
    return {
      item,
      index,
      cost: picture ? timeToEncode(picture) : 0,
      bytes: picture ? memoryToEncode(picture) : 0,
      started: 0,
    };
  });
  const unfinished = new Set(jobs.filter(({ cost }) => cost));
  const spent = { milliseconds: 0, cost: 0 };
  let done = 0;

  /** Work that is under way counts as done for as long as it has run. */
  function secondsLeft(): number {
    let left = 0;
    for (const { cost, bytes, started } of unfinished) {
      const own = (cost * spent.milliseconds) / spent.cost - (started && performance.now() - started);
      left += Math.max(0, own) / Math.min(unfinished.size, queue.widthFor(bytes));
    }
    return Math.round(left / 1000);
  }

  report({ done, total });
  const results: Out[] = [];
  // The largest go first, so that no core is left to finish one alone.
  const inOrder = jobs.toSorted((a, b) => b.cost - a.cost);
  const finish = async (job: (typeof jobs)[number]): Promise<void> => {
    job.started = performance.now();
    results[job.index] = await work(job.item);
    done++;
    if (unfinished.delete(job)) spent.milliseconds += performance.now() - job.started;
    spent.cost += job.cost;
    report(spent.cost && done < total ? { done, total, secondsLeft: secondsLeft() } : { done, total });
  };
  await pMap(inOrder, (job) => queue.run(job.bytes, () => finish(job)), { concurrency: slots });
  return results;
}
