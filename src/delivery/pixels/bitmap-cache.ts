export interface Resident {
  readonly priority: number;
  /** Goes up with every use of any variant. */
  readonly lastUse: number;
  release(): void;
}

const residents = new Map<Resident, number>();
let bytes = 0;
let maxBytes = 64 * 1024 * 1024;

function evict(keep?: Resident): void {
  if (bytes <= maxBytes) return;
  for (const resident of [...residents.keys()].sort((a, b) => a.priority - b.priority || a.lastUse - b.lastUse)) {
    if (bytes > maxBytes && resident !== keep) resident.release();
  }
}

/** The newcomer is spared, since someone is about to use it. */
export function admit(resident: Resident, size: number): void {
  dismiss(resident);
  residents.set(resident, size);
  bytes += size;
  evict(resident);
}

export function dismiss(resident: Resident): void {
  bytes -= residents.get(resident) ?? 0;
  residents.delete(resident);
}

/** The one cache of decoded variants, at four bytes a pixel. The lowest priority goes first, then the least recently used. */
export const variantCache = {
  get bytes(): number {
    return bytes;
  },
  get maxBytes(): number {
    return maxBytes;
  },
  set maxBytes(value: number) {
    if (!(value >= 0)) throw new RangeError(`maxBytes must be zero or more, but is ${value}.`);
    maxBytes = value;
    evict();
  },
  flush(): void {
    for (const resident of [...residents.keys()]) resident.release();
  },
};
