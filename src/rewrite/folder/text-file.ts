import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { count } from '../../build/counts.js';
import { MriError } from '../../core/mri-error.js';

/** Within both, a page's trees fit in a heap of 1 GB. */
export const MAX_FILE_BYTES = 10_000_000;
const MAX_TAGS = 200_000;

/** A host that finds one of these beside a page serves it in the page's place. */
const COMPRESSED = { '.gz': gzipSync, '.br': brotliCompressSync };

interface PageFile {
  readonly text: string;
  write(text: string): Promise<void>;
}

/** A reader finds the old file or the new one, and never a part of either. */
async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const temporary = join(dirname(path), `.mri-${randomUUID()}`);
  try {
    await writeFile(temporary, bytes);
    await chmod(temporary, (await stat(path)).mode);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Latin-1 gives back the very bytes that it read, so it stands for every older encoding. All that we add is ASCII. */
function encodingOf(bytes: Buffer): { encoding: BufferEncoding; markBytes: number; isSwapped?: boolean } {
  const mark = bytes.subarray(0, 3).toString('hex');
  if (/^(fffe|feff)/.test(mark) && bytes.length % 2 === 0) {
    return { encoding: 'utf16le', markBytes: 2, isSwapped: mark.startsWith('feff') };
  }
  return { encoding: isUtf8(bytes) ? 'utf8' : 'latin1', markBytes: mark === 'efbbbf' ? 3 : 0 };
}

/** Opens a page or a style sheet. */
export async function openPageFile(path: string): Promise<PageFile> {
  const tooLarge = (limit: string): MriError =>
    new MriError('limit', `It is above the limit of ${limit}, and is left as it is. Split it.`);
  if ((await stat(path)).size > MAX_FILE_BYTES) throw tooLarge(`${MAX_FILE_BYTES / 1e6} MB`);
  const bytes = await readFile(path);
  const { encoding, markBytes, isSwapped } = encodingOf(bytes);
  const inOrder = (body: Buffer): Buffer => (isSwapped ? Buffer.from(body).swap16() : body);
  const text = inOrder(bytes.subarray(markBytes)).toString(encoding);
  if (text.split(/<(?=[a-z!])/i, MAX_TAGS + 1).length > MAX_TAGS) throw tooLarge(count(MAX_TAGS, 'tag'));
  return {
    text,
    async write(changed) {
      const whole = Buffer.concat([bytes.subarray(0, markBytes), inOrder(Buffer.from(changed, encoding))]);
      // The page comes last, so that a run that was cut short is made up for by the next.
      for (const [extension, compress] of Object.entries(COMPRESSED)) {
        if (existsSync(path + extension)) await replaceFile(path + extension, compress(whole));
      }
      await replaceFile(path, whole);
    },
  };
}
