import { pageWide } from '../page/page.js';

export interface Resident {
  readonly priority: number;
  /** Goes up with every use of any variant. */
  readonly lastUse: number;
  release(): void;
}

/** The element's tiles and the image model come in separate bundles, and share one budget. */
const cache = /* @__PURE__ */ pageWide('pixelCache', () => ({
  residents: new Map<Resident, number>(),
  bytes: 0,
  maxBytes: 64 * 1024 * 1024,
  clock: 0,
}));

/** The next `lastUse`. */
export const tick = (): number => ++cache.clock;

function evict(keep?: Resident): void {
  if (cache.bytes <= cache.maxBytes) return;
  for (const resident of [...cache.residents.keys()].sort((a, b) => a.priority - b.priority || a.lastUse - b.lastUse)) {
    if (cache.bytes > cache.maxBytes && resident !== keep) resident.release();
  }
}

/** The newcomer is spared, since someone is about to use it. */
export function admit(resident: Resident, size: number): void {
  dismiss(resident);
  cache.residents.set(resident, size);
  cache.bytes += size;
  evict(resident);
}

export function dismiss(resident: Resident): void {
  cache.bytes -= cache.residents.get(resident) ?? 0;
  cache.residents.delete(resident);
}

/** The one cache of decoded variants and tiles, at four bytes a pixel. The lowest priority goes first, then the least recently used. */
export const variantCache = {
  get bytes(): number {
    return cache.bytes;
  },
  get maxBytes(): number {
    return cache.maxBytes;
  },
  set maxBytes(value: number) {
    if (!(value >= 0)) throw new RangeError(`maxBytes must be zero or more, but is ${value}.`);
    cache.maxBytes = value;
    evict();
  },
  flush(): void {
    for (const resident of [...cache.residents.keys()]) resident.release();
  },
};
