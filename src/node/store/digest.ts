import { createHash, hash } from 'node:crypto';

const TEN_DIGITS = 36n ** 10n;

function toText(sum: Buffer): string {
  const half = (at: number): string => (sum.readBigUInt64BE(at) % TEN_DIGITS).toString(36).padStart(10, '0');
  return half(0) + half(8);
}

/** 20 lower-case letters and digits of a SHA-256, so that names are safe where the file system ignores case. */
export const digestOf = (data: Uint8Array | string): string => toText(hash('sha256', data, 'buffer'));

export async function digestOfStream(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const sum = createHash('sha256');
  for await (const chunk of chunks) sum.update(chunk);
  return toText(sum.digest());
}
