import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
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

function unlessMissing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (NO_SUCH_FILE.includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

/** It does not wait for Node's threads, which the encoders may all be using. Other requests are answered before it. */
async function read(file: string): Promise<Buffer> {
  await setImmediate();
  const bytes = unlessMissing(() => readFileSync(file));
  if (!bytes) throw notFound();
  return bytes;
}

/** The one place where a name becomes a file. Both the name and the real path must be inside, and not hidden. */
function locate(folder: string, name: string): Original | undefined {
  const root = join(realpathSync.native(folder), sep);
  const file = realpathSync.native(root + name);
  const realParts = file.slice(root.length).split(sep);
  if (!file.startsWith(root) || isHidden(realParts) || !isSpelledRight(root, name.split('/'), realParts))
    return undefined;
  const stats = statSync(file);
  if (!stats.isFile()) return undefined;
  const version = [file, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join('\n');
  return { path: realParts.join('/'), version, bytes: stats.size, read: () => read(file) };
}

export const folderSource =
  (folder: string): Source =>
  async (name) =>
    unlessMissing(() => locate(folder, name));
