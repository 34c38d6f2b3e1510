import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { count } from '../../build/counts.js';
import { statOf } from '../../store/list-files.js';
import type { OutputFolder } from '../../store/output-folder.js';
import { MriError } from '../../../core/mri-error.js';
import type { WriteRecord } from './write-record.js';

/** Within both, a page's trees fit in a heap of 1 GB. */
export const MAX_FILE_BYTES = 10_000_000;
const MAX_TAGS = 200_000;

/** A host that finds one of these beside a page serves it in the page's place. */
const COMPRESSED = [
  { extension: '.gz', compress: gzipSync, decompress: gunzipSync },
  { extension: '.br', compress: brotliCompressSync, decompress: brotliDecompressSync },
];

export const withCompressedCopies = (path: string): string[] => [
  path,
  ...COMPRESSED.map(({ extension }) => path + extension),
];

/** Latin-1 gives back the very bytes that it read, so it stands for every older encoding. All that we add is ASCII. */
function encodingOf(bytes: Buffer): { encoding: BufferEncoding; markBytes: number; isSwapped?: boolean } {
  const mark = bytes.subarray(0, 3).toString('hex');
  if (/^(fffe|feff)/.test(mark) && bytes.length % 2 === 0) {
    return { encoding: 'utf16le', markBytes: 2, isSwapped: mark.startsWith('feff') };
  }
  return { encoding: isUtf8(bytes) ? 'utf8' : 'latin1', markBytes: mark === 'efbbbf' ? 3 : 0 };
}

/** What we write is held to the limits too, so that the next run can read it. */
function assertWithinLimits(bytes: number, text = ''): void {
  const tooLarge = (limit: string): MriError =>
    new MriError('limit', `With our changes it is above the limit of ${limit}, so it is left as it is. Split it.`);
  if (bytes > MAX_FILE_BYTES) throw tooLarge(`${MAX_FILE_BYTES / 1e6} MB`);
  if (text.split(/<(?=[a-z!])/i, MAX_TAGS + 1).length > MAX_TAGS) throw tooLarge(count(MAX_TAGS, 'tag'));
}

const readIfThere = (file: string): Buffer | undefined => (statOf(file) ? readFileSync(file) : undefined);

/** A page or a style sheet, in its own encoding. */
export class TextFile {
  readonly text: string;
  readonly #root: string;
  readonly #path: string;
  readonly #encode: (text: string) => Buffer;

  constructor(root: string, path: string) {
    assertWithinLimits(statSync(join(root, path)).size);
    const bytes = readFileSync(join(root, path));
    const { encoding, markBytes, isSwapped } = encodingOf(bytes);
    const inOrder = (body: Buffer): Buffer => (isSwapped ? Buffer.from(body).swap16() : body);
    this.text = inOrder(bytes.subarray(markBytes)).toString(encoding);
    assertWithinLimits(0, this.text);
    this.#root = root;
    this.#path = path;
    this.#encode = (text) => Buffer.concat([bytes.subarray(0, markBytes), inOrder(Buffer.from(text, encoding))]);
  }

  /**
   * Writes a new text, and brings the compressed copies along. `authored` is the text without our changes. Another program
   * may have compressed it, so with a `record` that copy is kept in a hidden file, to be put back byte for byte.
   */
  save(output: OutputFolder, text: string, authored = text, record?: WriteRecord): void {
    const [bytes, authoredBytes] = [this.#encode(text), this.#encode(authored)];
    assertWithinLimits(bytes.length, text);
    for (const { extension, compress, decompress } of COMPRESSED) {
      const path = this.#path + extension;
      const current = readIfThere(join(this.#root, path));
      if (!current) continue;
      const holds = (copy: Buffer | undefined, contents: Buffer): boolean => {
        try {
          return !!copy && decompress(copy, { maxOutputLength: MAX_FILE_BYTES }).equals(contents);
        } catch {
          return false;
        }
      };
      const backup = posix.join(posix.dirname(path), `.${posix.basename(path)}.mri-original`);
      const original = [current, readIfThere(join(this.#root, backup))].find((copy) => holds(copy, authoredBytes));
      if (text === authored) {
        output.write(path, original ?? (text === this.text ? current : compress(bytes)));
        continue;
      }
      if (original && !original.equals(compress(authoredBytes))) record?.add(backup, () => original);
      output.write(path, compress(bytes));
    }
    // The page comes last, so that a run that was cut short is made up for by the next.
    output.write(this.#path, bytes);
  }
}
