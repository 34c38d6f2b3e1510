import { readdirSync, realpathSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { notFound } from './refusal.js';
import { isHidden, type Original, type Source } from './source.js';

const NO_SUCH_FILE = ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'EINVAL'];

/** macOS and Windows also open a file by its name in another case. A part that is not in the real path must be a link. */
const isSpelledRight = (root: string, parts: string[], realParts: string[]): boolean =>
  parts.every(
    (part, i) =>
      part.normalize() === realParts.at(i - parts.length)?.normalize() ||
      readdirSync(join(root, ...parts.slice(0, i))).includes(part),
  );

function unlessMissing(error: unknown): undefined {
  if (!NO_SUCH_FILE.includes((error as NodeJS.ErrnoException).code!)) throw error;
}

async function read(file: string): Promise<Buffer> {
  const bytes = await readFile(file).catch(unlessMissing);
  if (!bytes) throw notFound();
  return bytes;
}

/** The one place where a name becomes a file. Both the name and the real path must be inside, and not hidden. */
function locate(folder: string, name: string): Original | undefined {
  const root = join(realpathSync.native(folder), sep);
  const file = realpathSync.native(root + name);
  const realParts = file.slice(root.length).split(sep);
  if (!file.startsWith(root) || isHidden(realParts) || !isSpelledRight(root, name.split('/'), realParts)) {
    return undefined;
  }
  const stats = statSync(file);
  if (!stats.isFile()) return undefined;
  const version = [file, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join('\n');
  return { path: realParts.join('/'), version, bytes: stats.size, read: () => read(file) };
}

/** Finding a file does not wait for Node's threads, which the encoders may all be using. */
export const folderSource =
  (folder: string): Source =>
  (name) =>
    Promise.resolve()
      .then(() => locate(folder, name))
      .catch(unlessMissing);
