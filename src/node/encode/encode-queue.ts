import { availableParallelism } from 'node:os';
import { area, type Size } from '../../core/helpers/size.js';

/** What the encodes that run at once may take. Node itself and memory that is not yet collected come on top. */
const MEMORY_BUDGET = 650_000_000;

/** Measured on AVIF: a picture of up to 6 megapixels keeps its colour resolution and is judged, so its pixels cost more. */
export const memoryToEncode = (size: Size & { frames?: number }): number => {
  const pixels = area(size) * (size.frames ?? 1);
  return Math.max(Math.min(pixels, 6_000_000) * 55, pixels * 26);
};

interface Waiting {
  readonly bytes: number;
  start(): void;
}

/** Runs work in its order, as far as the cores and a memory budget allow. Work that is above the budget runs alone. */
export class EncodeQueue {
  readonly #slots: number;
  readonly #waiting = new Set<Waiting>();
  #running = 0;
  #bytes = 0;

  constructor(slots = availableParallelism()) {
    this.#slots = slots;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** How many pieces of work of this size run at once. */
  widthFor(bytes: number): number {
    return Math.max(1, Math.min(this.#slots, Math.floor(MEMORY_BUDGET / bytes)));
  }

  /** `signal` takes the work out of the queue, if it has not begun. */
  async run<T>(bytes: number, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    await new Promise<void>((start, reject) => {
      const entry = { bytes, start };
      signal?.addEventListener('abort', () => {
        if (this.#waiting.delete(entry)) reject(signal.reason as Error);
        this.#startNext();
      });
      this.#waiting.add(entry);
      this.#startNext();
    });
    try {
      return await work();
    } finally {
      this.#running--;
      this.#bytes -= bytes;
      this.#startNext();
    }
  }

  #startNext(): void {
    for (const entry of this.#waiting) {
      if (this.#running >= this.#slots || (this.#running && this.#bytes + entry.bytes > MEMORY_BUDGET)) return;
      this.#waiting.delete(entry);
      this.#running++;
      this.#bytes += entry.bytes;
      entry.start();
    }
  }
}
