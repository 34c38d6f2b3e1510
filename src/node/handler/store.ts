import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Soon } from '../../core/helpers/soon.js';
import type { Encoded } from '../encode/encoders.js';

export interface Body {
  /** A file extension. */
  readonly format: string;
  readonly bytes: number;
  /** A large file may be a stream, which must be read or destroyed. */
  readonly data: Buffer | Readable;
}

/** Where a handler keeps what it has made. */
export interface Store {
  /** Without `format`, it finds a picture of any format. */
  get(key: string, format?: string): Soon<Body | undefined>;
  /** A failure costs only the copy. */
  put(key: string, file: Encoded): Soon<unknown>;
  /** Only a folder has it, since only that can hold an earlier release's files. */
  has?(key: string): boolean;
}

const TYPES: Record<string, string> = { jpg: 'image/jpeg', svg: 'image/svg+xml', json: 'application/json' };

export const typeOfFormat = (format: string): string => TYPES[format] ?? `image/${format}`;

export const formatOfType = (type: string): string =>
  Object.keys(TYPES).find((format) => TYPES[format] === type) ?? type.slice('image/'.length);

export async function readWhole(store: Store, key: string, format?: string): Promise<Buffer | undefined> {
  const data = (await store.get(key, format))?.data;
  return !data || Buffer.isBuffer(data) ? data : buffer(data);
}
