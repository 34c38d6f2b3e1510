import { lstatSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { digestOf } from '../../store/digest.js';
import type { BuiltImage } from '../make/build-image.js';
import type { BuildContext } from '../make/build-context.js';
import { namesBuiltIn } from './earlier-output.js';
import { MAX_SMALL_BYTES } from './file-store.js';

/** Undefined where nothing is there, and empty for anything that is not a plain file. */
function digestAt(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats && (stats.isFile() ? digestOf(readFileSync(path)) : '');
}

/** The ledger may have been lost. A file is ours too if the last manifest has its name, and the store or a table its content. */
export function reclaimFallbacks(out: string, { store, ledger }: BuildContext): void {
  const inTables = new Set(namesBuiltIn(out, true));
  for (const name of namesBuiltIn(out) ?? []) {
    const digest = ledger.fallbacks.has(name) ? undefined : digestAt(join(out, name));
    if (digest && (store.had(digest) || inTables.has(name))) ledger.fallbacks.set(name, [digest]);
  }
}

/** The images that get a file under their logical name. An old name has one only where an earlier build gave it one. */
export const withFallbacks = (images: readonly BuiltImage[], { options, ledger }: BuildContext): BuiltImage[] =>
  images.filter(
    ({ name, isOldName, fallback }) =>
      options.fallbacks && fallback.bytes && (!isOldName || ledger.fallbacks.has(name)),
  );

/** Puts a real file under each logical name. A file that we did not write is never replaced. */
export function writeFallbacks(
  images: readonly BuiltImage[],
  source: string,
  out: string,
  { store, ledger, problems }: BuildContext,
): void {
  const due: BuiltImage[] = [];
  for (const image of images) {
    const { name, fallback } = image;
    const path = join(out, name);
    const found = digestAt(path);
    const ours = ledger.fallbacks.get(name) ?? [];
    if (found === fallback.digest) continue;
    // An empty file is what a build leaves when it is killed between making one and filling it.
    const isTaken = found !== undefined && !ours.includes(found) && !(ours.length && found === digestOf(''));
    if (isTaken || !store.output.mayWrite(name) || (source.startsWith(out + sep) && path.startsWith(source + sep))) {
      problems.error(
        'output-conflict',
        name,
        `${path} is not a file of this build's, and was left alone. Move it, or choose another --out.`,
      );
      continue;
    }
    ledger.fallbacks.set(name, [...ours, fallback.digest]);
    due.push(image);
  }
  // Written first, so that a build killed from here on still knows its own files.
  if (due.length) ledger.save();
  store.written += due.length;
  // One write of a small file is as good as atomic.
  for (const { name, fallback } of due) {
    store.output.write(name, store.read(fallback), fallback.bytes > MAX_SMALL_BYTES ? undefined : 'quick');
  }
}

/** Removes our files for images that have gone, unless someone has changed them since, and the folders that empties. */
export function removeOldFallbacks(images: readonly BuiltImage[], out: string, { store, ledger }: BuildContext): void {
  const current = new Map(images.map(({ name, fallback }) => [name, fallback.digest]));
  for (const [name, digests] of ledger.fallbacks) {
    const digest = current.get(name);
    if (digest) {
      if (digests.includes(digest)) ledger.fallbacks.set(name, [digest]);
      continue;
    }
    ledger.fallbacks.delete(name);
    if (store.output.mayWrite(name) && digests.includes(digestAt(join(out, name)) ?? '')) store.output.remove(name);
  }
}
