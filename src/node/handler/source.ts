import { notFound } from './refusal.js';

/** A file as it is at this moment. */
export interface Original {
  /** Below the source. For a link, it is its target's. */
  readonly path: string;
  /** Tells this file and its content from every other. Undefined where the source gives nothing to go by. */
  readonly version?: string;
  readonly bytes: number;
  /** Never gives another version's content. */
  read(): Promise<Buffer>;
}

/** Where the originals are. Both it and `read()` reject with a `Refusal`, unless something unexpected fails. */
export type Source = (name: string) => Promise<Original | undefined>;

export const MAX_FILE_BYTES = 100_000_000;

export const isHidden = (parts: string[]): boolean => parts.some((part) => !part || part.startsWith('.'));

/**
 * The name in a URL's path, in the composed form that routers and manifests have it in. It throws a `Refusal` if no visible
 * file can have that name.
 */
export function nameInPath(path: string): string {
  try {
    const parts = path.split('/').map(decodeURIComponent);
    if (!isHidden(parts) && !parts.some((part) => /[\\/\0]/.test(part))) return parts.join('/').normalize();
  } catch {
    // A name that cannot be decoded is no file's.
  }
  throw notFound();
}

/** A Mac writes accents decomposed, and its uploads may go into a folder that has them composed. */
export async function findOriginal(source: Source, name: string): Promise<Original> {
  const decomposed = (text: string): string => text.normalize('NFD');
  for (const spelling of new Set([name, name.replace(/[^/]*$/, decomposed), decomposed(name)])) {
    const original = await source(spelling);
    if (original) return original;
  }
  throw notFound();
}
