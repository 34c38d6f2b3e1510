// A recipe is all that some encoded files depend on. Its hash is their key in the cache and in a build's ledger.
import { digestOf } from '../store/digest.js';
import type { Settled } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import type { StepSize } from './pixels.js';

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

/** Of one step, whichever tool makes it. With no size, it is the original without its metadata. */
export function stepKey(
  master: Pick<SourceFile, 'digest' | 'width'>,
  size: (Pick<StepSize, 'width'> & Partial<StepSize>) | undefined,
  accepted: Accepted,
  quality?: number,
): string {
  const recipe = [RECIPE_VERSION, master.digest, ...(size ? [size.width, ACCEPTED[accepted], quality] : [])];
  if (size?.whole) recipe.push('cropped', size.height);
  // These may be the original's own bytes, which had some metadata under the shorter key.
  else if (!size || size.width === master.width) recipe.push('without metadata');
  return digestOf(recipe.join());
}
