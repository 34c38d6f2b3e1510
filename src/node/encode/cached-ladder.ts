import { digestOf } from '../store/digest.js';
import type { SourceFile } from '../build/read/source-file.js';
import type { CachedLadder, PictureCache } from '../store/picture-cache.js';
import { encodeLadder, type LadderOptions } from './encode-ladder.js';
import { acceptedFor, stepKey } from './recipes.js';

/**
 * Encodes the steps that the cache lacks. They are stored together at the end, since each one's quality starts from the last
 * one's, and two builds that shared half a ladder would give different files.
 */
export async function makeLadder(
  master: SourceFile,
  options: LadderOptions,
  cache: PictureCache,
  key: string,
): Promise<CachedLadder> {
  const keyAt = (width: number, format: string): string =>
    stepKey(master, { width }, acceptedFor(format), options.quality);
  const made = await encodeLadder(master, options, (width, format) => cache.read(keyAt(width, format), format));
  const files = made.files.map(({ data, ...file }) => {
    const [digest, own] = [digestOf(data), keyAt(file.width, file.format)];
    // Another ladder may be using the file that is there.
    const isFree = cache.read(own, file.format)?.equals(data) ?? true;
    const path = cache.put(isFree ? own : digest, { ...file, data });
    return { ...file, digest, bytes: data.length, path, read: (): Buffer => data };
  });
  cache.put(key, { format: 'json', data: Buffer.from(JSON.stringify({ ...made, files })) });
  // A site's pictures need not all fit in memory.
  return cache.findLadder(key) ?? { ...made, files };
}
