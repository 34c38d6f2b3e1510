import { MAX_MANIFEST_BYTES } from '../limits.js';
import { MriError } from '../mri-error.js';

/** JSON starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

export function assertManifestBytes(bytes: number, url: string): void {
  if (bytes > MAX_MANIFEST_BYTES) throw new MriError('limit', `${url} is above 32 MiB. Split it.`);
}

export function decodeJson(input: string | Uint8Array, url: string): unknown {
  assertManifestBytes(input.length, url);
  try {
    const text = typeof input === 'string' ? input : new TextDecoder(encodingOf(input), { fatal: true }).decode(input);
    // `trim` also drops a byte-order mark.
    return JSON.parse(text.trim());
  } catch (error) {
    throw new MriError('manifest-invalid', `${url} must be JSON in UTF-8 or UTF-16: ${(error as Error).message}`);
  }
}
