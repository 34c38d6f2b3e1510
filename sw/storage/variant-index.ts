import { memo } from '../../src/core/memo.js';
import type { Entry } from './database.js';

/** The stored variants' records, by URL and by the images that they serve. */
export class VariantIndex {
  /** Least recently used first. */
  readonly #entries = new Map<string, Entry>();
  readonly #byImage = new Map<string, Set<string>>();
  #bytes = 0;

  get bytes(): number {
    return this.#bytes;
  }

  get(url: string): Entry | undefined {
    return this.#entries.get(url);
  }

  /** Least recently used first. */
  entries(): IterableIterator<Entry> {
    return this.#entries.values();
  }

  images(): string[] {
    return [...this.#byImage.keys()];
  }

  entriesOf(image: string): Entry[] {
    return [...(this.#byImage.get(image) ?? [])].map((url) => this.#entries.get(url)!);
  }

  /** Makes it the most recently used. */
  set(entry: Entry, changes?: Partial<Entry>): void {
    const { url } = entry.variant;
    this.delete(url);
    this.#entries.set(url, Object.assign(entry, changes));
    this.#bytes += entry.bytes;
    for (const image of entry.images) memo(this.#byImage, image, () => new Set()).add(url);
  }

  delete(url: string): void {
    const entry = this.get(url);
    if (!entry) return;
    this.#entries.delete(url);
    this.#bytes -= entry.bytes;
    for (const image of entry.images) {
      const urls = this.#byImage.get(image)!;
      urls.delete(url);
      if (!urls.size) this.#byImage.delete(image);
    }
  }
}
