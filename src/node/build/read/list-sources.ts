import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FILES_FOLDER, MANIFEST_FILE } from '../../../core/manifest/built-form.js';
import { globTest } from '../glob-test.js';
import type { Problems } from '../problems.js';
import { namesBuiltIn } from '../write/earlier-output.js';

const IMAGE = /\.(a?png|jpe?g|jfif|gif|webp|avif|svgz?|tiff?|bmp|ico|icns|hei[cf])$/i;
/** Someone meant these to be shown. */
const UNSUPPORTED = /\.(jxl|psd|dng|cr[23]|nef|arw)$/i;
/** These often lie beside the pictures that were exported from them. */
const WORKING_FILES = /\.(ai|eps|pdf|xcf|xpm|tga|cur|jp2|emf|wmf|exr|raf|orf|rw2)$/i;
const SKIPPED = /^(\.|node_modules$|__MACOSX$)/;

/** The images under a folder, as sorted paths with forward slashes. Links are followed, but not round in a circle. */
export function listSources(root: string, out: string, exclude: readonly string[], problems: Problems): string[] {
  const found: string[] = [];
  const isExcluded = globTest(exclude);
  /** What an earlier build wrote among the sources. */
  const built = new Set<string>();

  function take(path: string): void {
    const unsupported = UNSUPPORTED.exec(path) ?? WORKING_FILES.exec(path);
    if (!unsupported && !IMAGE.test(path)) return;
    const message = `${unsupported?.[1]!.toUpperCase()} is not supported. Export it as JPEG, PNG, TIFF or SVG.`;
    if (isExcluded(path)) problems.skip(path, 'excluded');
    else if (built.has(path.normalize())) problems.skip(path, 'output of an earlier build');
    else if (!unsupported) found.push(path);
    else if (UNSUPPORTED.test(path)) problems.error('source-unsupported', path, message);
    else problems.skip(path, `${unsupported[1]!.toUpperCase()} is not supported`);
  }

  function walk(folder: string, prefix: string, above: string[]): void {
    const real = realpathSync(folder);
    if (real === out || above.includes(real) || built.has(prefix)) return;
    const entries = readdirSync(folder, { withFileTypes: true });
    const names = prefix && entries.some(({ name }) => name === MANIFEST_FILE) ? namesBuiltIn(folder) : undefined;
    if (names) for (const name of [...names, FILES_FOLDER]) built.add(prefix + name);
    for (const entry of entries) {
      if (SKIPPED.test(entry.name)) continue;
      const path = prefix + entry.name;
      try {
        const kind = entry.isSymbolicLink() ? statSync(join(folder, entry.name)) : entry;
        if (kind.isDirectory()) walk(join(folder, entry.name), path + '/', [...above, real]);
        else if (kind.isFile()) take(path);
      } catch (error) {
        if (isExcluded(path)) continue;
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
