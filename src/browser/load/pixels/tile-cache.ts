import { area, type Size } from '../../../core/helpers/size.js';
import { isPending, unlessAborted, type Soon } from '../../../core/helpers/soon.js';
import { admit, dismiss, tick, type Resident } from './bitmap-cache.js';

export interface TileCacheOptions<T> {
  /** The cache keeps this alive for as long as it holds a tile. */
  readonly owner?: { readonly priority: number };
  /** Tiles are shared while they are being made, and then not kept. */
  readonly isDynamic?: boolean;
  /** Frees a tile that has been evicted. */
  readonly dispose?: (tile: T) => void;
}

interface Work<T> {
  readonly result: Promise<T>;
  readonly abort: AbortController;
  waiters: number;
}

/** One image's tiles, within `variantCache`'s budget. A tile is made once for all who ask, and aborted when the last has left. */
export class TileCache<T extends Size> {
  readonly #options: TileCacheOptions<T>;
  readonly #held = new Map<string, Resident & { readonly tile: T; lastUse: number }>();
  readonly #making = new Map<string, Work<T>>();

  constructor(options: TileCacheOptions<T> = {}) {
    this.#options = options;
  }

  peek(key: string): T | undefined {
    const held = this.#held.get(key);
    if (held) held.lastUse = tick();
    return held?.tile;
  }

  get(key: string, make: (signal: AbortSignal) => Soon<T>, signal?: AbortSignal): Soon<T> {
    signal?.throwIfAborted();
    const tile = this.peek(key);
    if (tile) return tile;
    let work = this.#making.get(key);
    if (!work) {
      const abort = new AbortController();
      const made = make(abort.signal);
      if (!isPending(made)) return this.#keep(key, made);
      const result = made.then((each) => (abort.signal.aborted ? each : this.#keep(key, each)));
      work = { result, abort, waiters: 0 };
      this.#making.set(key, work);
    }
    return this.#await(key, work, signal);
  }

  flush(): void {
    for (const held of [...this.#held.values()]) held.release();
  }

  async #await(key: string, work: Work<T>, signal?: AbortSignal): Promise<T> {
    work.waiters++;
    try {
      return await unlessAborted(work.result, signal);
    } finally {
      work.waiters--;
      if (!work.waiters) {
        this.#making.delete(key);
        if (signal?.aborted) work.abort.abort(signal.reason);
      }
    }
  }

  #keep(key: string, tile: T): T {
    const { owner, isDynamic, dispose } = this.#options;
    if (isDynamic) return tile;
    const held = {
      tile,
      lastUse: tick(),
      get priority() {
        return owner?.priority ?? 0.5;
      },
      release: (): void => {
        this.#held.delete(key);
        dismiss(held);
        dispose?.(tile);
      },
    };
    this.#held.set(key, held);
    admit(held, area(tile) * 4);
    return tile;
  }
}
