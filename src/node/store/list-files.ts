import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';

/** Undefined where there is no such file, also because a file stands where a folder would. */
export function statOf(file: string, stat = statSync): Stats | undefined {
  try {
    return stat(file, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

/** The sorted paths of the files below a folder. Links are followed only if that is asked for, and never round in a circle. */
export function listFiles(root: string, followsLinks = false, skips = (_name: string): boolean => false): string[] {
  function walk(folder: string, prefix: string, above: string[]): string[] {
    const real = realpathSync(folder);
    if (above.includes(real)) return [];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      const kind = followsLinks && entry.isSymbolicLink() ? statOf(path) : entry;
      if (skips(entry.name)) return [];
      if (kind?.isDirectory()) return walk(path, `${prefix}${entry.name}/`, [...above, real]);
      return kind?.isFile() ? prefix + entry.name : [];
    });
  }
  return statOf(root) ? walk(root, '', []).sort() : [];
}

/** The paths of the folders that a file is in, from the outermost. */
export const foldersOf = (path: string): string[] => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
