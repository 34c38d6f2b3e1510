import { hash } from 'node:crypto';

const TEN_DIGITS = 36n ** 10n;

/** 20 lower-case letters and digits of a SHA-256, so that names are safe where the file system ignores case. */
export function digestOf(data: Uint8Array | string): string {
  const sum = hash('sha256', data, 'buffer');
  const half = (at: number): string => (sum.readBigUInt64BE(at) % TEN_DIGITS).toString(36).padStart(10, '0');
  return half(0) + half(8);
}
