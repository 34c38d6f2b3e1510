import { batch } from '../../src/core/batch.js';
import { memo } from '../../src/core/memo.js';
import type { CacheUsage } from '../../src/core/protocol.js';
import type { Bytes, Database, Entry } from './database.js';

/** A put with a body, a put of the entry alone, or with neither a delete. */
type Change = [url: string, entry?: Entry, body?: Bytes];

/** Uses this close together are not written down: the order in memory is exact, and the stored one near enough. */
const USE_RESOLUTION_MS = 60_000;

/** A request costs about as much as reading this many bytes, so a large batch from a small cache reads all of it. */
const BULK_BYTES_PER_READ = 4096;
const MIN_BULK_READ = 32;

/** Variant files under a byte budget. The index is held in memory; reads and writes made together share a transaction. */
export class VariantCache {
  ready: Promise<unknown>;
  readonly #database: Database;
  readonly #maxBytes: number;
  /** Least recently used first. */
  readonly #entries = new Map<string, Entry>();
  readonly #byImage = new Map<string, Set<string>>();
  #bytes = 0;

  readonly #read = batch<string, Bytes | undefined>(async (urls) => {
    const bodies = await this.#database.use(async (connection) => {
      const { store } = connection.transaction('bodies');
      if (urls.length < MIN_BULK_READ || this.#bytes > urls.length * BULK_BYTES_PER_READ) {
        return Promise.all(urls.map((url) => store.get(url)));
      }
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
      const all = new Map(keys.map((key, i) => [key, values[i]]));
      return urls.map((url) => all.get(url));
    });
    return bodies ?? [];
  });

  readonly #write = batch<Change, boolean>(async (changes) => {
    // A full disk is the likely cause of a failure, so room is made once.
    const isWritten =
      (await this.#commit(changes)) ??
      (await this.#commit(this.#evict(this.#bytes / 2)).then(() =>
        this.#commit(changes.filter(([url, entry]) => !entry || this.#entries.has(url))),
      ));
    return changes.map(() => !!isWritten);
  });

  constructor(database: Database, maxBytes: number) {
    this.#database = database;
    this.#maxBytes = maxBytes;
    this.ready = database.use(async (connection) => {
      for (const entry of (await connection.getAll('entries')).sort((a, b) => a.used - b.used)) this.#index(entry);
    });
    database.addEventListener('wiped', () => this.#forgetAll());
  }

  get(url: string): Entry | undefined {
    return this.#entries.get(url);
  }

  images(): string[] {
    return [...this.#byImage.keys()];
  }

  entriesOf(image: string): Entry[] {
    return [...(this.#byImage.get(image) ?? [])].map((url) => this.#entries.get(url)!);
  }

  /** Undefined, and the entry is dropped, where the body has gone or changed length. */
  async body(entry: Entry): Promise<Bytes | undefined> {
    const body = await this.#read(entry.variant.url);
    if (body?.length === entry.bytes) return body;
    if (this.get(entry.variant.url) === entry) await this.delete(entry.variant.url);
    return undefined;
  }

  /** Notes that an entry has served an image, and pins it if asked. */
  async touch(entry: Entry, image: string, pin?: boolean): Promise<unknown> {
    const { url } = entry.variant;
    if (this.get(url) !== entry) return;
    const isNews =
      !entry.images.includes(image) || (pin && !entry.pinned) || Date.now() - entry.used > USE_RESOLUTION_MS;
    this.#unindex(url);
    this.#index(
      isNews
        ? Object.assign(entry, {
            images: [...new Set([...entry.images, image])],
            used: Date.now(),
            pinned: entry.pinned || pin,
          })
        : entry,
    );
    return isNews && this.#write([url, entry]);
  }

  async put(fresh: Entry, body: Bytes): Promise<void> {
    const { url } = fresh.variant;
    const old = this.get(url);
    const entry = {
      ...fresh,
      images: [...new Set([...(old?.images ?? []), ...fresh.images])],
      pinned: fresh.pinned || old?.pinned,
    };
    if (entry.bytes > this.#maxBytes && !entry.pinned) return void (await this.delete(url));
    this.#unindex(url);
    this.#index(entry);
    const written = this.#write([url, entry, body]);
    for (const change of this.#evict(this.#maxBytes)) void this.#write(change);
    if (!(await written) && this.get(url) === entry) this.#unindex(url);
  }

  /** Ends one image's use of an entry, which goes when no image is left. */
  release(entry: Entry, image: string): Promise<unknown> {
    const { url } = entry.variant;
    const images = entry.images.filter((each) => each !== image);
    if (!images.length || this.get(url) !== entry) return this.delete(url);
    this.#unindex(url);
    this.#index(Object.assign(entry, { images }));
    return this.#write([url, entry]);
  }

  delete(url: string): Promise<unknown> {
    this.#unindex(url);
    return this.#write([url]);
  }

  async clear(): Promise<void> {
    await Promise.all([...this.#entries.keys()].map((url) => this.delete(url)));
  }

  usage(): CacheUsage {
    const pinnedBytes = [...this.#entries.values()].reduce((sum, { pinned, bytes }) => sum + (pinned ? bytes : 0), 0);
    return { variants: this.#entries.size, bytes: this.#bytes, pinnedBytes, maxBytes: this.#maxBytes };
  }

  #commit(changes: Change[]): Promise<true | undefined> {
    return this.#database.use(async (connection) => {
      const transaction = connection.transaction(['entries', 'bodies'], 'readwrite', { durability: 'relaxed' });
      const [entries, bodies] = [transaction.objectStore('entries'), transaction.objectStore('bodies')];
      const requests = changes.flatMap(([url, entry, body]): unknown[] =>
        entry ? [entries.put(entry, url), body && bodies.put(body, url)] : [entries.delete(url), bodies.delete(url)],
      );
      await Promise.all([...requests, transaction.done]);
      return true as const;
    });
  }

  #evict(budget: number): Change[] {
    const changes: Change[] = [];
    for (const [url, { pinned }] of this.#entries) {
      if (this.#bytes <= budget) break;
      if (pinned) continue;
      this.#unindex(url);
      changes.push([url]);
    }
    return changes;
  }

  #index(entry: Entry): void {
    this.#entries.set(entry.variant.url, entry);
    this.#bytes += entry.bytes;
    for (const image of entry.images) memo(this.#byImage, image, () => new Set()).add(entry.variant.url);
  }

  #unindex(url: string): void {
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

  #forgetAll(): void {
    for (const url of [...this.#entries.keys()]) this.#unindex(url);
  }
}
