// A recipe is all that some encoded files depend on. Its hash is their key in the cache and in a build's ledger.
import { digestOf } from '../store/digest.js';
import type { Settled } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';

/** Raise it when files that were made before must be made again. */
export const RECIPE_VERSION = 4;

/** The newest format that a client takes. The values are part of the keys. */
export const ACCEPTED = { avif: 'avif', webp: 'webp', jpegOrPng: 'oldest' } as const;
export type Accepted = keyof typeof ACCEPTED;

export const acceptedFor = (format: string): Accepted =>
  format === 'avif' || format === 'webp' ? format : 'jpegOrPng';

export const keyOf = (recipe: unknown): string => digestOf(JSON.stringify(recipe));

export const ladderRecipe = (
  master: SourceFile,
  { avif, quality, placeholder }: Pick<Settled, 'avif' | 'quality' | 'placeholder'>,
): unknown[] => [RECIPE_VERSION, master.location ? 'low ladder' : 'ladder', master.digest, avif, quality, placeholder];

/** Of one step, whichever tool makes it. With no width, it is the original without its metadata. */
export function stepKey(master: SourceFile, width: number | undefined, accepted: Accepted, quality?: number): string {
  const recipe = [RECIPE_VERSION, master.digest, ...(width ? [width, ACCEPTED[accepted], quality] : [])];
  // These may be the original's own bytes, which had some metadata under the shorter key.
  if (!width || width === master.width) recipe.push('without metadata');
  return digestOf(recipe.join());
}
