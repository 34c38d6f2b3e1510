import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { PACK_DATABASE, PACKS_PATIENCE_MS } from './pack-storage.js';

export interface HostRecord {
  readonly limit: number;
  readonly learned: number;
}

/** All of it can be had again from the network. */
interface Schema extends DBSchema {
  /** A worker's, by the URL of the host's probe file. */
  hosts: { key: string; value: HostRecord };
  /** A page's, by the pack's URL: the files that were read from it, by theirs. */
  packs: {
    key: string;
    value: { files: Map<string, Uint8Array<ArrayBuffer>>; written: number };
    indexes: { written: number };
  };
}

function upgrade(connection: IDBPDatabase<Schema>): void {
  connection.createObjectStore('hosts');
  connection.createObjectStore('packs').createIndex('written', 'written');
}

let opening: Promise<IDBPDatabase<Schema>> | undefined;

function disconnect(): undefined {
  void Promise.allSettled([opening?.then((connection) => connection.close())]);
  opening = undefined;
}

/** Resolves to undefined where storage is blocked, failing or slow. */
export function usePackDatabase<T>(work: (connection: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
  const run = async (): Promise<T> =>
    work(await (opening ??= openDB<Schema>(PACK_DATABASE, 1, { upgrade, blocking: disconnect })));
  const patience = new Promise<undefined>((resolve) => setTimeout(resolve, PACKS_PATIENCE_MS));
  return Promise.race([run().catch(disconnect), patience]);
}
