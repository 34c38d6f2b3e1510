import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { Variant } from '../../src/core/manifest.js';

export type Bytes = Uint8Array<ArrayBuffer>;

export interface ManifestRecord {
  readonly url: string;
  /** As the server sent it. */
  bytes: Bytes;
  /** When a page last named it. */
  used: number;
  templates?: Record<string, string>;
}

export interface Entry {
  readonly variant: Variant;
  /** The logical URLs that it has served. Identical files are stored once. */
  images: string[];
  readonly type: string;
  readonly bytes: number;
  used: number;
  pinned?: boolean;
  /** Conditional request headers. Absent where the server called the file immutable. */
  readonly validators?: Record<string, string>;
}

/** Users' browsers hold this. Change it only with a new version number and a migration. All keys are URLs. */
interface Schema extends DBSchema {
  manifests: { key: string; value: ManifestRecord };
  shards: { key: string; value: Bytes };
  entries: { key: string; value: Entry };
  bodies: { key: string; value: Bytes };
}

export type Connection = IDBPDatabase<Schema>;

const STORES = ['manifests', 'shards', 'entries', 'bodies'] as const;
/** Opening can hang for good, and images must not. A busy device can also take seconds. */
const OPEN_PATIENCE_MS = 8000;

/** IndexedDB as something that may be blocked, full or wiped at any moment, and whose failures cost no image. */
export class Database extends EventTarget {
  readonly #name: string;
  #connection?: Promise<Connection | undefined>;

  constructor(name: string) {
    super();
    this.#name = name;
  }

  /** Resolves to undefined if the work fails. Fires `wiped` when what was stored may be gone. */
  async use<T>(work: (connection: Connection) => Promise<T>): Promise<T | undefined> {
    try {
      const connection = await (this.#connection ??= this.#open());
      return connection && (await work(connection));
    } catch (error) {
      if ((error as Error | null)?.name === 'InvalidStateError') this.#reset();
      return undefined;
    }
  }

  async #open(): Promise<Connection | undefined> {
    const opening: Promise<Connection> = openDB<Schema>(this.#name, 1, {
      upgrade: (connection) => STORES.forEach((store) => connection.createObjectStore(store)),
      blocking: () => this.#reset(),
      terminated: () => this.#reset(),
    });
    // A connection that comes late is used from then on.
    void Promise.allSettled([opening.then(() => (this.#connection = opening))]);
    return Promise.race([opening, new Promise<undefined>((resolve) => setTimeout(resolve, OPEN_PATIENCE_MS))]);
  }

  #reset(): void {
    this.#connection?.then(
      (connection) => connection?.close(),
      () => undefined,
    );
    this.#connection = undefined;
    this.dispatchEvent(new Event('wiped'));
  }
}
