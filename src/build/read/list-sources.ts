import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '../problems.js';

const IMAGE = /\.(a?png|jpe?g|jfif|gif|webp|avif|svg|tiff?)$/i;
const UNSUPPORTED = /\.(hei[cf]|jxl|bmp|ico|psd|svgz|dng|cr[23]|nef|arw)$/i;
const SKIPPED = /^(\.|node_modules$|__MACOSX$)/;

/** The images under a folder, as sorted paths with forward slashes. Links are followed, but not round in a circle. */
export function listSources(root: string, out: string, problems: Problems): string[] {
  const found: string[] = [];

  function walk(folder: string, prefix: string, above: string[]): void {
    const real = realpathSync(folder);
    if (real === out || above.includes(real)) return;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (SKIPPED.test(entry.name)) continue;
      const path = prefix + entry.name;
      try {
        const kind = entry.isSymbolicLink() ? statSync(join(folder, entry.name)) : entry;
        if (kind.isDirectory()) walk(join(folder, entry.name), path + '/', [...above, real]);
        else if (kind.isFile() && IMAGE.test(path)) found.push(path);
        else if (UNSUPPORTED.test(path)) {
          problems.error(
            'source-unsupported',
            path,
            `${UNSUPPORTED.exec(path)![1]!.toUpperCase()} is not supported. Export it as JPEG, PNG or TIFF.`,
          );
        }
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        const cause =
          code === 'ENOENT' || code === 'ELOOP'
            ? 'It is a link to nothing. Restore its target'
            : `It cannot be opened (${code}). Allow that`;
        problems.error('source-unreadable', path, `${cause}, or remove it.`);
      }
    }
  }

  walk(root, '', []);
  return found.sort();
}
