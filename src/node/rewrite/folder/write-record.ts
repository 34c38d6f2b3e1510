import { readFileSync } from 'node:fs';
import { digestOf } from '../../store/digest.js';
import { foldersOf, listFiles, statOf } from '../../store/list-files.js';
import { areIdentical, isTemporary, type OutputFolder } from '../../store/output-folder.js';
import { MriError } from '../../../core/mri-error.js';

const RECORD_FILE = '.mri-site.json';

/** `added` files are our own. `copied` ones mirror the source of an `--out` folder. */
type Kind = 'added' | 'copied';

/** A host may serve the record, so it has a hash of each path, and not the path. */
const idOf = (path: string): string => digestOf(path.normalize()).slice(0, 12);

/** What release 0.2.0 added, which kept no record. */
const UNRECORDED =
  /^mri-site(-sw\.js|\/((images|fallback|offline)\.js|.+\.(jpe?g|jfif|png|gif|webp|avif)\.(avif|webp)))$/i;
/** Ours are known by their names too, since a deploy may have dropped the record as a hidden file. */
const HASHED =
  /(^|\/)mri-site\/((images|offline|manifest)\.[\da-z]{10}\.js(on)?|[\da-z]{10}\.\d+\.(avif|webp|jpg|png|gif))$/;

/** Remembers which files `mri-img site` has put in a folder, so that it replaces and deletes those and no others. */
export class WriteRecord {
  readonly exists: boolean;
  /** Whether the folder is the `--out` of an earlier run. */
  readonly isMirror: boolean;
  readonly output: OutputFolder;
  /** All that earlier runs wrote, and that this one may. */
  readonly #claimed: Record<Kind, Set<string>>;
  readonly #kept: Record<Kind, Set<string>> = { added: new Set(), copied: new Set() };
  readonly #files: readonly string[];
  #mirrors = false;

  constructor(output: OutputFolder) {
    const file = output.locate(RECORD_FILE);
    this.output = output;
    this.exists = !!statOf(file);
    this.#files = listFiles(output.root);
    const stored = this.exists
      ? parseRecord(file)
      : { added: this.#files.filter((path) => UNRECORDED.test(path) || HASHED.test(path)).map(idOf) };
    this.#claimed = { added: new Set(stored.added), copied: new Set(stored.copied) };
    this.isMirror = !!stored.copied;
  }

  /** Whether it is a file of ours, and no part of the author's site. */
  isAdded(path: string): boolean {
    return path === RECORD_FILE || isTemporary(path) || this.#claimed.added.has(idOf(path));
  }

  /** Notes files before they are written, so that a run that is killed leaves none that the next does not know. */
  claim(paths: readonly string[], kind: Kind = 'added'): void {
    const unknown = paths.filter((path) => !this.#claimed[kind].has(idOf(path)));
    for (const path of unknown) this.#claimed[kind].add(idOf(path));
    if (unknown.length) this.#save(this.#claimed);
  }

  /** It refuses to replace a file of the author's. */
  add(path: string, read: () => Uint8Array): void {
    if (this.#kept.added.has(idOf(path))) return;
    const bytes = read();
    if (!this.isAdded(path) && statOf(this.output.locate(path)) && !this.output.holds(path, bytes)) {
      throw this.#lost(path);
    }
    this.claim([path]);
    this.output.write(path, bytes);
    this.#kept.added.add(idOf(path));
  }

  /**
   * Starts a mirror of these files, which `locate` finds in the source. `replacesAny` is for a folder from release 0.2.0.
   * Nothing is written if a file that is not ours would be lost.
   */
  mirror(paths: readonly string[], locate: (path: string) => string, replacesAny: boolean): void {
    const isOurs = (path: string): boolean => this.isAdded(path) || this.#claimed.copied.has(idOf(path));
    const present = new Set(this.#files);
    const lost = paths.find(
      (path) =>
        present.has(path) && !replacesAny && !isOurs(path) && !areIdentical(locate(path), this.output.locate(path)),
    );
    if (lost) throw this.#lost(lost);
    this.#mirrors = true;
    for (const path of paths) this.#kept.copied.add(idOf(path));
    this.claim(paths, 'copied');
    // A file may have become a folder, or a folder a file.
    const [files, folders] = [new Set(paths), new Set(paths.flatMap(foldersOf))];
    for (const path of this.#files.filter(isOurs)) {
      if (folders.has(path) || foldersOf(path).some((folder) => files.has(folder))) this.output.remove(path);
    }
  }

  /** Deletes what earlier runs wrote and this one did not, and forgets it. */
  finish(): void {
    const kept = { added: this.#kept.added, copied: this.#mirrors ? this.#kept.copied : this.#claimed.copied };
    for (const path of this.#files) {
      const id = idOf(path);
      const isClaimed = isTemporary(path) || this.#claimed.added.has(id) || this.#claimed.copied.has(id);
      if (isClaimed && !kept.added.has(id) && !kept.copied.has(id) && !this.output.removed.has(path)) {
        this.output.remove(path);
      }
    }
    if (kept.added.size || kept.copied.size) this.#save(kept);
    else if (statOf(this.output.locate(RECORD_FILE))) this.output.remove(RECORD_FILE);
  }

  #save({ added, copied }: Record<Kind, Set<string>>): void {
    const contents = { version: 1, added: [...added].sort(), copied: copied.size ? [...copied].sort() : undefined };
    this.output.write(RECORD_FILE, JSON.stringify(contents));
  }

  #lost(path: string): MriError {
    return new MriError(
      'output-conflict',
      `${this.output.locate(path)} is not a file of mri-img's, and would be lost. Move it.`,
    );
  }
}

function parseRecord(file: string): { added: string[]; copied?: string[] } {
  try {
    const { version, added, copied } = JSON.parse(readFileSync(file, 'utf8')) as Record<string, string[]>;
    if (Number(version) === 1 && Array.isArray(added)) return { added, copied };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new MriError('output-conflict', `${file} is damaged, or from a later release. Delete it, or update mri-img.`);
}
