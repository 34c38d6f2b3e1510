import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { MriError } from '../../../core/mri-error.js';
import { digestOf } from '../../store/digest.js';
import { withoutMetadata } from '../../metadata/without-metadata.js';
import type { Problems } from '../problems.js';
import { MAX_SMALL_BYTES } from '../write/file-store.js';
import { readContainer } from './containers.js';
import { inUtf8 } from './probe-svg.js';
import { probe } from './probe.js';
import { cmykAsRgb } from './quirks.js';
import type { Facts } from './quick-probe.js';

/** One picture. A container gives several with the same path. */
export interface SourceFile extends Facts {
  /** Relative to the source folder. */
  readonly path: string;
  readonly digest: string;
  /** Of the whole file on disk. */
  readonly fileBytes: number;
  /** Set for one of a container's sizes. */
  readonly entry?: { readonly scale: number };
  /** Set for a master that is to be tiled. It is read from there bit by bit, and may not fit in memory. */
  readonly location?: string;
  /** In a format that browsers or sharp read. */
  read(): Buffer;
  /** The file in the format that it has on disk and without its metadata, where its name promises that format. */
  readonly original?: () => Buffer;
}

const MAX_SVG_BYTES = 256 * 1024 * 1024;

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const unwrapped = (bytes: Buffer): Buffer =>
  inUtf8(isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: MAX_SVG_BYTES }) : bytes);

function inOwnFormat(readFile: () => Buffer): Buffer {
  const onDisk = readFile();
  const bytes = unwrapped(onDisk);
  const stripped = withoutMetadata(bytes) ?? bytes;
  if (!isGzip(onDisk)) return stripped;
  // A gzip header may hold a name and a comment, which its flags announce.
  return stripped.equals(bytes) && !onDisk[3] ? onDisk : gzipSync(stripped);
}

const reader = (readFile: () => Buffer, held?: Buffer) => (): Buffer => held ?? unwrapped(readFile());

export function readSourceFile(
  root: string,
  path: string,
  maxPixels: number,
  problems: Problems,
): Promise<SourceFile[]> {
  return picturesIn(() => readFileSync(join(root, path)), path, maxPixels, problems);
}

/** Icons are read once. Photos are read again when their turn comes, so that memory does not grow with their number. */
export async function picturesIn(
  readFile: () => Buffer,
  path: string,
  maxPixels: number,
  problems: Problems,
): Promise<SourceFile[]> {
  const onDisk = readFile();
  const original = /\.(ico|svgz)$/i.test(path) ? inOwnFormat.bind(null, readFile) : undefined;
  const describe = async (bytes: Buffer, read: () => Buffer): Promise<SourceFile> => ({
    ...(await probe(bytes, maxPixels)),
    path,
    digest: digestOf(bytes),
    fileBytes: onDisk.length,
    read,
    original,
  });

  const contents = await readContainer(onDisk, maxPixels);
  if (contents) {
    const { entries, skipped } = contents;
    if (!entries.length) {
      throw new MriError('source-unsupported', skipped ?? 'It holds no picture that can be read. Export it as PNG.');
    }
    if (skipped) problems.leaveOut('source-unsupported', path, skipped);
    return Promise.all(
      entries.map(async ({ bytes, scale = 1 }) => ({
        ...(await describe(bytes, reader(readFile, bytes))),
        entry: entries.length > 1 ? { scale } : undefined,
      })),
    );
  }
  const bytes = unwrapped(onDisk);
  const picture = await describe(bytes, reader(readFile, bytes.length <= MAX_SMALL_BYTES ? bytes : undefined));
  if (picture.width) return [picture];
  problems.leaveOut(
    'source-unsupported',
    path,
    'Its width or height is 0, as in a sprite of symbols, so an image would show nothing of it.',
  );
  return [];
}

/** The file as it is to be encoded. A converted one is held in memory, so this is done only for those that will be. */
export async function inBrowserColours(file: SourceFile): Promise<SourceFile> {
  if (!file.isPlainCmyk) return file;
  const bytes = await cmykAsRgb(file.read());
  return { ...file, isPlainCmyk: false, digest: digestOf(bytes), read: () => bytes };
}
