import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../digest.js';
import { MAX_SMALL_BYTES } from '../write/file-store.js';
import { probe } from './probe.js';
import type { Facts } from './quick-probe.js';

export interface SourceFile extends Facts {
  /** Relative to the source folder. */
  readonly path: string;
  readonly digest: string;
  read(): Buffer;
}

/** Icons are read once. Photos are read again when their turn comes, so that memory does not grow with their number. */
const reader = (file: string, held?: Buffer) => (): Buffer => held ?? readFileSync(file);

export async function readSourceFile(root: string, path: string, maxPixels: number): Promise<SourceFile> {
  const file = join(root, path);
  const bytes = readFileSync(file);
  const read = reader(file, bytes.length <= MAX_SMALL_BYTES ? bytes : undefined);
  const { width, height, format, frames, hasMetadata, isWebReady, isVerified } = await probe(bytes, maxPixels);
  return { width, height, format, frames, hasMetadata, isWebReady, isVerified, path, digest: digestOf(bytes), read };
}
