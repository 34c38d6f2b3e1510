import { createHash } from 'node:crypto';

/** 20 lower-case letters and digits of a SHA-256, so that names are safe where the file system ignores case. */
export function digestOf(data: Uint8Array | string): string {
  const hash = createHash('sha256').update(data).digest();
  const half = (at: number): string => (hash.readBigUInt64BE(at) % 36n ** 10n).toString(36).padStart(10, '0');
  return half(0) + half(8);
}
