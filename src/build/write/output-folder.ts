import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { MriError } from '../../core/mri-error.js';

const TEMPORARY = '.mri-tmp-';
const CHUNK_BYTES = 1 << 20;

/** A killed run may leave one of these behind. */
export const isTemporary = (path: string): boolean => /(^|\/)\.mri-tmp-[\da-f-]{36}$/.test(path);

/** Undefined where there is no such file, also because a file stands where a folder would. */
export function statOf(file: string, stat = fs.statSync): fs.Stats | undefined {
  try {
    return stat(file, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

/** A reader finds the old file or the new one, and never a part of either. A file that is replaced keeps its mode and owner. */
function replace(file: string, fill: (temporary: string, isReplacing: boolean) => void): void {
  const temporary = join(dirname(file), TEMPORARY + randomUUID());
  const before = statOf(file);
  try {
    fill(temporary, !!before);
    if (before) {
      const { uid, gid } = fs.statSync(temporary);
      // Only root may give a file away. Anyone else can still keep its group, if they are in it.
      if (process.getuid?.() === 0 && (uid !== before.uid || gid !== before.gid)) {
        fs.chownSync(temporary, before.uid, before.gid);
      } else if (gid !== before.gid && process.getgroups?.().includes(before.gid)) {
        fs.chownSync(temporary, uid, before.gid);
      }
      fs.chmodSync(temporary, before.mode);
    }
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** It compares them bit by bit, since a site may hold videos. */
export function areIdentical(first: string, second: string): boolean {
  const size = statOf(first)?.size;
  if (size === undefined || size !== statOf(second)?.size) return false;
  const files = [first, second].map((path) => ({
    fd: fs.openSync(path, 'r'),
    chunk: Buffer.alloc(Math.min(size, CHUNK_BYTES)),
  }));
  try {
    for (let at = 0; at < size; at += CHUNK_BYTES) {
      for (const { fd, chunk } of files) fs.readSync(fd, chunk, 0, chunk.length, at);
      if (!files[0]!.chunk.equals(files[1]!.chunk)) return false;
    }
    return true;
  } finally {
    for (const { fd } of files) fs.closeSync(fd);
  }
}

/**
 * Makes every write and delete in a site's folder or in the cache. Paths are relative and have forward slashes. It never
 * leaves the folder, not through a link either, and does not touch a file that is right already.
 */
export class OutputFolder {
  readonly root: string;
  /** What has been done, or in a dry run would be. */
  readonly written = new Set<string>();
  readonly removed = new Set<string>();
  readonly isDryRun: boolean;

  constructor(root: string, isDryRun = false) {
    this.root = root;
    this.isDryRun = isDryRun;
  }

  /** Where a path is on disk. It throws if that might be outside the folder. */
  locate(path: string): string {
    const parts = path.split('/');
    const refusal = (why: string): MriError => new MriError('output-conflict', `${join(this.root, path)} ${why}`);
    if (path.split(/[\\/]/).includes('..')) {
      throw refusal('is outside the folder, so it is not written. Correct its URL.');
    }
    let file = this.root;
    for (const part of parts) {
      file = join(file, part);
      if (statOf(file, fs.lstatSync)?.isSymbolicLink()) {
        throw refusal(`is not written, since ${file} is a symbolic link. Put a real file or folder in its place.`);
      }
    }
    return file;
  }

  /** False for a path that `locate()` refuses. */
  mayWrite(path: string): boolean {
    try {
      return !!this.locate(path);
    } catch (error) {
      if (error instanceof MriError) return false;
      throw error;
    }
  }

  holds(path: string, bytes: Uint8Array): boolean {
    const file = this.locate(path);
    return statOf(file)?.size === bytes.length && fs.readFileSync(file).equals(bytes);
  }

  /** `durable` is for a file that will be used unchecked, and so must be whole after a power cut too. */
  write(path: string, bytes: Uint8Array, manner?: 'durable'): void {
    if (this.holds(path, bytes)) return;
    // A power cut must not take the file that was there with it.
    this.#put(path, (temporary, isReplacing) =>
      fs.writeFileSync(temporary, bytes, { flush: isReplacing || manner === 'durable' }),
    );
  }

  copy(path: string, from: string): void {
    if (!areIdentical(from, this.locate(path))) this.#put(path, (temporary) => fs.copyFileSync(from, temporary));
  }

  /** Marks a file as used now. A folder that cannot be written to can still be read. */
  touch(path: string): void {
    try {
      if (!this.isDryRun) fs.utimesSync(this.locate(path), new Date(), new Date());
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).syscall) throw error;
    }
  }

  /** With the folders that it leaves empty. */
  remove(path: string): void {
    const file = this.locate(path);
    this.removed.add(path);
    if (this.isDryRun) return;
    fs.rmSync(file, { force: true });
    try {
      for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
        fs.rmdirSync(join(this.root, folder));
      }
    } catch (error) {
      if (!['ENOTEMPTY', 'EEXIST', 'ENOENT'].includes((error as NodeJS.ErrnoException).code!)) throw error;
    }
  }

  #put(path: string, fill: Parameters<typeof replace>[1]): void {
    const file = this.locate(path);
    if (!this.isDryRun) {
      fs.mkdirSync(dirname(file), { recursive: true });
      replace(file, fill);
    }
    this.written.add(path);
  }
}

/** For a file that the user has named, wherever it is. */
export const writeAtomically = (file: string, data: Uint8Array | string): void =>
  replace(file, (temporary) => fs.writeFileSync(temporary, data));
