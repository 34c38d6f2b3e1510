import { usePackDatabase, type HostRecord } from './pack-database.js';

/** What has been learned of hosts, by the URL of each one's probe file. */
interface HostMemory {
  read(probe: string): Promise<HostRecord | undefined>;
  write(probe: string, record: HostRecord): Promise<unknown>;
}

/** A worker has none. */
declare const localStorage: { getItem(key: string): string | null; setItem(key: string, value: string): void };

const inDatabase: HostMemory = {
  read: (probe) => usePackDatabase((connection) => connection.get('hosts', probe)),
  write: (probe, record) => usePackDatabase((connection) => connection.put('hosts', record, probe)),
};

/** A first visit would wait longer for a database to be made than for the host's answer. Either call may reject. */
const inLocalStorage: HostMemory = {
  read: async (probe) => (JSON.parse(localStorage.getItem('mri-img ' + probe) ?? 'null') as HostRecord) ?? undefined,
  write: async (probe, record) => localStorage.setItem('mri-img ' + probe, JSON.stringify(record)),
};

export const hostMemory = 'localStorage' in globalThis ? inLocalStorage : inDatabase;
