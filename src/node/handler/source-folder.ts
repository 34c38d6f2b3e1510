import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { EncodeQueue } from '../encode/encode-queue.js';
import { withoutMetadata } from '../metadata/without-metadata.js';
import { Problems } from '../build/problems.js';
import { looksLikeXml } from '../build/read/probe-svg.js';
import { readSourceFile, type SourceFile } from '../build/read/source-file.js';
import { MriError } from '../../core/mri-error.js';
import { imageType } from '../../core/protocol/image-type.js';
import { isOfMachine, logFailure } from './failures.js';
import { notAnImage, notNow, Refusal, tooBusy } from './refusal.js';

const MAX_FILE_BYTES = 100_000_000;
/** An SVG is parsed on the main thread. */
const MAX_SVG_BYTES = 2_000_000;
const MAX_KNOWN_FILES = 5000;
const MAX_WAITING = 1000;
const NO_SUCH_FILE = ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'EINVAL'];
const BITMAP = /^(\xff\xd8|.PNG|GIF8|RIFF.{4}WEBP|.{4}ftypavi[fs])/s;

const notFound = (): Refusal => new Refusal(404, 'There is no such picture.');

const isHidden = (parts: string[]): boolean => parts.some((part) => !part || part.startsWith('.'));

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
function spellingsOnDisk(name: string): string[][] {
  const decomposed = (text: string): string => text.normalize('NFD');
  return [...new Set([name, name.replace(/[^/]*$/, decomposed), decomposed(name)])].map((each) => each.split('/'));
}

/** macOS and Windows also open a file by its name in another case. A part that is not in the real path must be a link. */
const isSpelledRight = (root: string, parts: string[], realParts: string[]): boolean =>
  parts.every(
    (part, i) =>
      part.normalize() === realParts.at(i - parts.length)?.normalize() ||
      readdirSync(join(root, ...parts.slice(0, i))).includes(part),
  );

/** Phones append videos to their photos, so a JPEG is judged without what follows its end. */
function mayBeDecoded(bytes: Buffer, path: string): boolean {
  if (!BITMAP.test(bytes.toString('latin1', 0, 12))) {
    return /\.svg$/i.test(path) && bytes.length <= MAX_SVG_BYTES && looksLikeXml(bytes);
  }
  return !!imageType(bytes[0] === 0xff ? withoutMetadata(bytes)! : bytes);
}

/** The pictures in one folder, as they are at this moment. Anyone may have put them there. */
export class SourceFolder {
  readonly #root: string;
  readonly #maxPixels: number;
  /** By each file's place and state, with the latest used last. */
  readonly #known = new Map<string, Promise<SourceFile>>();
  readonly #readings = new EncodeQueue(1);

  constructor(root: string, maxPixels: number) {
    this.#root = root;
    this.#maxPixels = maxPixels;
  }

  /** `name` is from `nameInPath()`. It rejects with a `Refusal`. */
  async open(name: string): Promise<SourceFile> {
    const { root, path, stats } = this.#locate(name);
    if (stats.size > MAX_FILE_BYTES) {
      throw new Refusal(413, `This file is above the limit of ${MAX_FILE_BYTES / 1e6} MB.`);
    }
    const key = [root, path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join('\n');
    if (!this.#known.has(key) && this.#readings.waiting >= MAX_WAITING) throw tooBusy();
    const file = this.#known.get(key) ?? this.#readings.run(0, () => this.#read(root, path, key));
    this.#known.delete(key);
    this.#known.set(key, file);
    if (this.#known.size > MAX_KNOWN_FILES) this.#known.delete(this.#known.keys().next().value!);
    return file;
  }

  /** The one place where a name becomes a file. Both the name and the real path must be inside, and not hidden. */
  #locate(name: string): { root: string; path: string; stats: Stats } {
    for (const parts of spellingsOnDisk(name)) {
      try {
        const root = realpathSync.native(this.#root);
        const file = realpathSync.native(join(root, ...parts));
        const path = relative(root, file);
        const isVisible = file.startsWith(join(root, sep)) && !isHidden(path.split(sep));
        const stats = isVisible && isSpelledRight(root, parts, path.split(sep)) ? statSync(file) : undefined;
        if (stats?.isFile()) return { root, path, stats };
      } catch (error) {
        if (!NO_SUCH_FILE.includes((error as NodeJS.ErrnoException).code!)) throw error;
      }
    }
    throw notFound();
  }

  async #read(root: string, path: string, key: string): Promise<SourceFile> {
    // Other requests are answered between one file and the next.
    await setImmediate();
    try {
      if (!mayBeDecoded(readFileSync(join(root, path)), path)) throw notAnImage();
      const [file] = await readSourceFile(root, path, this.#maxPixels, new Problems());
      if (file) return file;
    } catch (error) {
      if (error instanceof MriError && error.code === 'limit') {
        throw new Refusal(413, `This picture is above the limit of ${this.#maxPixels} pixels.`);
      }
      // Our own messages about a file may quote any word in it.
      if (!(error instanceof MriError) && isOfMachine(error)) {
        this.#known.delete(key);
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') throw notFound();
        logFailure(`Reading ${JSON.stringify(path)}`, error);
        throw notNow();
      }
    }
    throw notAnImage();
  }
}
