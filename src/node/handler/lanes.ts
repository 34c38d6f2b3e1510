import { availableParallelism } from 'node:os';
import { area } from '../../core/helpers/size.js';
import type { Facts } from '../build/read/quick-probe.js';
import { EncodeQueue } from '../encode/encode-queue.js';

/** Node has four threads unless it is told otherwise, and the app needs one for its own files and lookups. */
const THREADS = Number(process.env.UV_THREADPOOL_SIZE ?? 4) - 1;
const SLOTS = Math.max(2, Math.min(availableParallelism(), THREADS));
const SLOW_SLOTS = Math.max(1, Math.floor(SLOTS / 3));
/** Work that needs more memory than this takes seconds. */
const MAX_QUICK_BYTES = 150_000_000;

/** Whether even a thumbnail of it takes a second or more. Each frame of an animation is encoded. */
export const isSlow = (file: Facts): boolean => area(file) * file.frames > (file.frames > 1 ? 5e6 : 6e7);

type Lane = Pick<EncodeQueue, 'waiting' | 'run'>;

/** Large and animated files queue among themselves first, so that they never take every slot from thumbnails. */
export class Lanes {
  readonly #all = new EncodeQueue(SLOTS);
  readonly #slow = new EncodeQueue(SLOW_SLOTS);

  /** For work that needs this much memory. */
  laneFor(bytes: number, takesLong = false): Lane {
    if (!takesLong && bytes <= MAX_QUICK_BYTES) return this.#all;
    return {
      waiting: this.#slow.waiting,
      run: (needed, work, signal) => this.#slow.run(needed, () => this.#all.run(needed, work, signal), signal),
    };
  }
}
