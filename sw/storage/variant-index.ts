import { appearanceIn, plainUrl } from '../../src/core/appearance/appearance-url.js';
import { memo } from '../../src/core/helpers/memo.js';
import { cropIn, withoutCrop } from '../../src/core/selection/crop.js';
import type { Entry } from './database.js';

/** The stored variants' records, by URL and by the images that they serve. */
export class VariantIndex {
  /** Least recently used first. */
  readonly #entries = new Map<string, Entry>();
  readonly #byImage = new Map<string, Set<string>>();
  /** The plain URLs of images that have had a file stored in some appearance. */
  readonly #themed = new Set<string>();
  /** The logical URLs of the crops that have a file stored, by their whole picture's. */
  readonly #crops = new Map<string, Set<string>>();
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
    const urls = this.#byImage.get(image);
    return urls ? [...urls].map((url) => this.#entries.get(url)!) : [];
  }

  /** False where the image is sure to have no file in any other appearance. */
  mayHaveOtherAppearances(image: string): boolean {
    return this.#themed.has(image) || !!appearanceIn(image);
  }

  /** The logical URLs under which other parts of the picture may be stored, with the whole picture's first. */
  otherCrops(image: string): string[] {
    const whole = withoutCrop(image);
    return [whole, ...(this.#crops.get(whole) ?? [])].filter((each) => each !== image);
  }

  /** Makes an entry that is in the index the most recently used. */
  renew(entry: Entry): void {
    this.#entries.delete(entry.variant.url);
    this.#entries.set(entry.variant.url, entry);
  }

  /** Makes it the most recently used. */
  set(entry: Entry, changes?: Partial<Entry>): void {
    const { url } = entry.variant;
    this.delete(url);
    this.#entries.set(url, Object.assign(entry, changes));
    this.#bytes += entry.bytes;
    for (const image of entry.images) {
      memo(this.#byImage, image, () => new Set()).add(url);
      if (appearanceIn(image)) this.#themed.add(plainUrl(image));
      if (cropIn(image)) memo(this.#crops, withoutCrop(image), () => new Set()).add(image);
    }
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
