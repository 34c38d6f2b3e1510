import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { MriError } from '../../core/mri-error.js';
import { listFiles, statOf } from './list-files.js';

const TEMPORARY = '.mri-tmp-';
const CHUNK_BYTES = 1 << 20;

/** A killed run may leave one of these behind. */
export const isTemporary = (path: string): boolean => /(^|\/)\.mri-tmp-[\da-f-]{36}$/.test(path);

type Fill = (file: string, isReplacing: boolean) => void;

/**
 * A reader finds the old file or the new one, and never a part of either. A file that is replaced keeps its mode and owner. The
 * libraries for this add signal handlers to the app, and name their temporary files so that a later run cannot know them.
 */
function replace(file: string, fill: Fill): void {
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
 * Makes every write and delete in a user's folders and in the cache. Paths are relative and have forward slashes. It never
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

  /**
   * A `durable` file will be used unchecked, and so must be whole after a power cut too. A `quick` one is written in place if it
   * is new, for a caller with thousands of them that can tell half a file from a whole one. Returns whether it had to write.
   */
  write(path: string, data: Uint8Array | string, manner?: 'durable' | 'quick'): boolean {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.holds(path, bytes)) return false;
    // A power cut must not take the file that was there with it.
    const fill: Fill = (file, isReplacing) =>
      fs.writeFileSync(file, bytes, { flush: isReplacing || manner === 'durable' });
    this.#put(path, fill, manner === 'quick');
    return true;
  }

  copy(path: string, from: string): void {
    if (!areIdentical(from, this.locate(path))) this.#put(path, (temporary) => fs.copyFileSync(from, temporary));
  }

  /** `path` is empty, or ends in a slash. */
  copyFolder(path: string, from: string, skips?: (name: string) => boolean): void {
    for (const name of listFiles(from, false, skips)) this.copy(path + name, join(from, name));
  }

  /** Has another program fill a folder, which appears whole or not at all. `fill` may leave other files beside its result. */
  async makeFolder(path: string, fill: (draft: string) => Promise<string>): Promise<void> {
    const draft = path + '-draft';
    this.removeFolder(draft);
    fs.mkdirSync(this.locate(draft), { recursive: true });
    try {
      const made = await fill(this.locate(draft));
      this.removeFolder(path);
      fs.renameSync(made, this.locate(path));
    } finally {
      this.removeFolder(draft);
    }
  }

  removeFolder(path: string): void {
    fs.rmSync(this.locate(path), { recursive: true, force: true });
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

  #put(path: string, fill: Fill, isQuick = false): void {
    const file = this.locate(path);
    if (!this.isDryRun) {
      fs.mkdirSync(dirname(file), { recursive: true });
      if (isQuick && !statOf(file)) fill(file, false);
      else replace(file, fill);
    }
    this.written.add(path);
  }
}
