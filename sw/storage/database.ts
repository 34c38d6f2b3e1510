import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { Size } from '../../src/core/helpers/size.js';
import type { Variant } from '../../src/core/manifest/manifest.js';

export type Bytes = Uint8Array<ArrayBuffer>;

export interface ManifestRecord {
  readonly url: string;
  /** As the server sent it. */
  bytes: Bytes;
  /** When a page last named it. */
  used: number;
  templates?: Record<string, string>;
  isPrivate?: boolean;
  /** These bytes are known to be everybody's. */
  isChecked?: boolean;
}

export interface Entry {
  readonly variant: Variant;
  /** The logical URLs that it has served. Identical files are stored once. */
  images: string[];
  readonly type: string;
  readonly bytes: number;
  used: number;
  pinned?: boolean;
  /** Those that have pinned it. A pin with no group, as all were in release 0.2.0, counts as the group ''. */
  groups?: readonly string[];
  /** Conditional request headers. Absent where the server called the file immutable. */
  readonly validators?: Record<string, string>;
  /** Absent where release 0.1.0 stored it, which did not look. */
  readonly policy?: 'public' | 'private';
  /** Tells this content from the file's others. Absent where a release before 0.4.0 took it for public, unchecked. */
  readonly version?: string;
  /** It is public, but its URL may give the next user another file, so it is revalidated before it is shown. */
  readonly mustRevalidate?: boolean;
  /** Until then the server need not be asked. Absent where the response gave no lifetime. */
  readonly freshUntil?: number;
  /** The base size, where the server told it. */
  readonly base?: Size;
  /** Only for an image that a page showed without the element. */
  readonly headers?: [string, string][];
}

/** Users' browsers hold this. Anything but an optional field takes a new version number and a migration. All keys are URLs. */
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

/** A reconnection for one call's sake closes the connection under the others, which costs each of them a try. */
const MAX_TRIES = 3;

export const isErrorNamed = (error: unknown, name: string): boolean => (error as Error | null)?.name === name;

interface Link {
  readonly connection: Promise<Connection>;
  /** The connection, or undefined once it has been waited for long enough. */
  inTime: Promise<Connection | undefined>;
}

/** IndexedDB as something that may be blocked, full, cut off or wiped at any moment. */
export class Database extends EventTarget {
  readonly #name: string;
  #link?: Link;

  constructor(name: string) {
    super();
    this.#name = name;
  }

  /**
   * Rejects only if the work fails on new connections too, so it must be safe to repeat. Fires `reset` whenever a
   * connection is given up, after which what is stored may differ from what was read.
   */
  async use<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      const link = (this.#link ??= this.#open());
      try {
        const connection = await link.inTime;
        if (!connection) break;
        return await work(connection);
      } catch (error) {
        this.#reset(link);
        if (tries === MAX_TRIES || isErrorNamed(error, 'QuotaExceededError')) throw error;
      }
    }
    throw new Error(`The database "${this.#name}" has not opened.`);
  }

  /** For when someone else may have written. */
  reconnect(): void {
    if (this.#link) this.#reset(this.#link);
  }

  #open(): Link {
    const open = async (): Promise<Connection> =>
      openDB<Schema>(this.#name, 1, {
        upgrade: (connection) => STORES.forEach((store) => connection.createObjectStore(store)),
        blocking: () => this.#reset(link),
        terminated: () => this.#reset(link),
      });
    const connection = open();
    const patience = new Promise<undefined>((resolve) => setTimeout(resolve, OPEN_PATIENCE_MS));
    const link: Link = { connection, inTime: Promise.race([connection, patience]) };
    // A connection that comes late is used from then on.
    connection.then(
      () => (link.inTime = connection),
      () => this.#reset(link),
    );
    return link;
  }

  #reset(link: Link): void {
    if (link !== this.#link) return;
    this.#link = undefined;
    void Promise.allSettled([link.connection.then((connection) => connection.close())]);
    this.dispatchEvent(new Event('reset'));
  }
}

/** Returns a function that makes sure that `read` has run since the last reset. One that fails is tried again next time. */
export function keptInStep(database: Database, read: () => Promise<void>): () => Promise<void> {
  let reading: Promise<void> | undefined;
  database.addEventListener('reset', () => (reading = undefined));
  return () =>
    (reading ??= read().catch(() => {
      reading = undefined;
    }));
}
