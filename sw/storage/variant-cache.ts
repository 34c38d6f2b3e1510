import { batch } from '../../src/core/helpers/batch.js';
import type { CacheUsage } from '../../src/core/protocol/protocol.js';
import { DEFAULT_MAX_BYTES } from '../defaults.js';
import { isErrorNamed, keptInStep, type Bytes, type Connection, type Database, type Entry } from './database.js';
import { VariantIndex } from './variant-index.js';

/** A put with a body, a put of the entry alone, or with neither a delete. */
interface Change {
  readonly entry?: Entry;
  readonly body?: Bytes;
}

/** Uses this close together are not written down: the order in memory is exact, and the stored one near enough. */
const USE_RESOLUTION_MS = 60_000;

/** A request costs about as much as reading this many bytes, so a large batch from a small cache reads all of it. */
const BULK_BYTES_PER_READ = 4096;
const MIN_BULK_READ = 32;

export const groupsOf = (entry?: Entry): readonly string[] => entry?.groups ?? (entry?.pinned ? [''] : []);

function pinnedBy(...lists: (readonly string[])[]): Pick<Entry, 'pinned' | 'groups'> {
  const groups = [...new Set(lists.flat())];
  return groups.length ? { pinned: true, groups } : {};
}

async function commit(connection: Connection, changes: readonly [string, Change][]): Promise<void> {
  const transaction = connection.transaction(['entries', 'bodies'], 'readwrite', { durability: 'relaxed' });
  const [entries, bodies] = [transaction.objectStore('entries'), transaction.objectStore('bodies')];
  const requests: Promise<unknown>[] = [];
  try {
    for (const [url, { entry, body }] of changes) {
      if (!entry) requests.push(entries.delete(url), bodies.delete(url));
      if (body) requests.push(bodies.put(body, url));
      if (entry) requests.push(entries.put(entry, url));
    }
  } finally {
    // The transaction's own error names the cause, where its requests only say that they were aborted.
    void Promise.allSettled([...requests, transaction.done]);
  }
  await transaction.done;
}

/** Pictures under a byte budget. The index is held in memory; reads and writes made together share a transaction. */
export class VariantCache {
  /** Resolves once the index is in step with the database, or cannot be for now. Never rejects. */
  readonly ready: () => Promise<void>;
  readonly database: Database;
  maxBytes = DEFAULT_MAX_BYTES;
  readonly #index = new VariantIndex();
  /** Where the index is ahead of the database. */
  readonly #unwritten = new Map<string, Change>();
  #lastTurn: Promise<unknown> = Promise.resolve();

  readonly #read = batch<string, Bytes | undefined>((urls) =>
    this.database.use(async (connection) => {
      const { store } = connection.transaction('bodies');
      if (urls.length < MIN_BULK_READ || this.#index.bytes > urls.length * BULK_BYTES_PER_READ) {
        return Promise.all(urls.map((url) => store.get(url)));
      }
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
      const all = new Map(keys.map((key, i) => [key, values[i]]));
      return urls.map((url) => all.get(url));
    }),
  );

  readonly #writeSoon = batch<void, void>(async () => {
    await this.#inTurn(() => this.#writeAll());
    return [];
  });

  constructor(database: Database) {
    this.database = database;
    this.ready = keptInStep(database, () =>
      this.#inTurn(async () => {
        await this.#readIndex();
        await this.#writeAll();
      }),
    );
    void this.ready();
  }

  get(url: string): Entry | undefined {
    return this.#index.get(url);
  }

  entries(): Iterable<Entry> {
    return this.#index.entries();
  }

  images(): string[] {
    return this.#index.images();
  }

  entriesOf(image: string): Entry[] {
    return this.#index.entriesOf(image);
  }

  otherCrops(image: string): string[] {
    return this.#index.otherCrops(image);
  }

  mayHaveOtherAppearances(image: string): boolean {
    return this.#index.mayHaveOtherAppearances(image);
  }

  /** Undefined where it cannot be had. The entry is dropped only if a read that worked finds no whole body. */
  async body(entry: Entry): Promise<Bytes | undefined> {
    const { url } = entry.variant;
    let body: Bytes | undefined;
    try {
      body = this.#unwritten.get(url)?.body ?? (await this.#read(url));
    } catch {
      return undefined;
    }
    if (body?.length === entry.bytes) return body;
    if (this.get(url) === entry) await this.delete(url);
    return undefined;
  }

  /** Notes that an entry has served an image, and pins it for these groups. */
  async touch(entry: Entry, image: string, pin: readonly string[] = []): Promise<void> {
    if (this.get(entry.variant.url) !== entry) return;
    const isNews =
      !entry.images.includes(image) ||
      pin.some((group) => !groupsOf(entry).includes(group)) ||
      Date.now() - entry.used > USE_RESOLUTION_MS;
    if (!isNews) return this.#index.renew(entry);
    const images = [...new Set([...entry.images, image])];
    await this.#update(entry, { images, used: Date.now(), ...pinnedBy(groupsOf(entry), pin) });
  }

  async put(fresh: Entry, body: Bytes): Promise<void> {
    const { url } = fresh.variant;
    const old = this.get(url);
    const entry = {
      ...fresh,
      images: [...new Set([...(old?.images ?? []), ...fresh.images])],
      ...pinnedBy(groupsOf(old), groupsOf(fresh)),
    };
    if (entry.bytes > this.maxBytes && !entry.pinned) return this.delete(url);
    this.#index.set(entry);
    this.#unwritten.set(url, { entry, body });
    this.#evict(this.maxBytes);
    await this.#writeSoon();
  }

  /** Ends one image's use of an entry, which goes when no image is left. */
  async release(entry: Entry, image: string): Promise<void> {
    if (this.get(entry.variant.url) !== entry) return;
    const images = entry.images.filter((each) => each !== image);
    await (images.length ? this.#update(entry, { images }) : this.delete(entry.variant.url));
  }

  delete(url: string): Promise<void> {
    this.#remove(url);
    return this.#writeSoon();
  }

  /** Rejects if files may be left. */
  clear(): Promise<void> {
    for (const { variant } of this.#index.entries()) this.#remove(variant.url);
    return this.#inTurn(async () => {
      await this.database.use((connection) => Promise.all([connection.clear('entries'), connection.clear('bodies')]));
      await this.#readIndex();
    });
  }

  /** Removes a group's files, but for those that another group has too. */
  async removeGroup(group: string): Promise<void> {
    await this.ready();
    const changes = this.#inGroup(group).map((entry) => {
      const groups = groupsOf(entry).filter((each) => each !== group);
      return groups.length ? this.#update(entry, { groups }) : this.delete(entry.variant.url);
    });
    await Promise.all(changes);
  }

  usage(group?: string): CacheUsage {
    const entries = group === undefined ? [...this.#index.entries()] : this.#inGroup(group);
    const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    const pinnedBytes = entries.reduce((sum, { pinned, bytes }) => sum + (pinned ? bytes : 0), 0);
    return { variants: entries.length, bytes, pinnedBytes, maxBytes: this.maxBytes };
  }

  #inGroup(group: string): Entry[] {
    return [...this.#index.entries()].filter((entry) => groupsOf(entry).includes(group));
  }

  #update(entry: Entry, changes: Partial<Entry>): Promise<void> {
    const { url } = entry.variant;
    this.#index.set(entry, changes);
    this.#unwritten.set(url, { ...this.#unwritten.get(url), entry });
    return this.#writeSoon();
  }

  #remove(url: string): void {
    this.#index.delete(url);
    this.#unwritten.set(url, {});
  }

  #evict(budget: number): void {
    for (const { variant, pinned } of this.#index.entries()) {
      if (this.#index.bytes <= budget) break;
      if (!pinned) this.#remove(variant.url);
    }
  }

  /** Reading the index and writing to it take turns, so that neither sees half of the other. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    const turn = this.#lastTurn.then(work);
    this.#lastTurn = Promise.allSettled([turn]);
    return turn;
  }

  async #readIndex(): Promise<void> {
    const stored = await this.database.use((connection) => connection.getAll('entries'));
    const urls = new Set(stored.map(({ variant }) => variant.url));
    for (const { variant } of this.#index.entries()) {
      if (!urls.has(variant.url) && !this.#unwritten.has(variant.url)) this.#index.delete(variant.url);
    }
    for (const entry of stored.sort((a, b) => a.used - b.used)) {
      if (!this.get(entry.variant.url) && !this.#unwritten.has(entry.variant.url)) this.#index.set(entry);
    }
  }

  async #write(changes: [string, Change][]): Promise<void> {
    if (changes.length) await this.database.use((connection) => commit(connection, changes));
    for (const [url, change] of changes) if (this.#unwritten.get(url) === change) this.#unwritten.delete(url);
  }

  /** Only a full disk is a reason to evict. */
  async #writeOrMakeRoom(): Promise<void> {
    try {
      await this.#write([...this.#unwritten]);
    } catch (error) {
      if (!isErrorNamed(error, 'QuotaExceededError')) throw error;
      this.#evict(this.#index.bytes / 2);
      await this.#write([...this.#unwritten].filter(([, { entry }]) => !entry));
      await this.#write([...this.#unwritten]);
    }
  }

  /** After a failure, new files are given up. Deletions and pins wait for the next write. */
  async #writeAll(): Promise<void> {
    try {
      await this.#writeOrMakeRoom();
    } catch {
      for (const [url, { body }] of this.#unwritten) {
        if (!body) continue;
        this.#unwritten.delete(url);
        this.#index.delete(url);
      }
    }
  }
}
