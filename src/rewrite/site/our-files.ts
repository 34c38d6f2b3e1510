import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomically } from '../../build/write/file-store.js';
import type { ServedFolder } from '../folder/served-folder.js';
import { OUR_FOLDER } from './folders.js';

const VARIANT_NAME = /^[\da-z]{10}\.\d+\.\w+$/;

/** The files that a run adds to a site. Each is whole before any page names it. */
export class OurFiles {
  readonly #site: ServedFolder;
  readonly #written = new Set<string>();

  constructor(site: ServedFolder) {
    this.#site = site;
  }

  /** Returns the file's URL. */
  put(path: string, read: () => Buffer): string {
    const file = join(this.#site.root, path);
    if (!this.#written.has(path)) {
      const bytes = read();
      mkdirSync(dirname(file), { recursive: true });
      if (!existsSync(file) || !readFileSync(file).equals(bytes)) writeAtomically(file, bytes);
      this.#written.add(path);
    }
    return this.#site.urlOf(path);
  }

  /** A page that still names one of these shows its original instead. A style sheet could not, so its files stay. */
  removeUnusedVariants(): void {
    const folder = join(this.#site.root, OUR_FOLDER);
    for (const name of existsSync(folder) ? readdirSync(folder) : []) {
      if (VARIANT_NAME.test(name) && !this.#written.has(`${OUR_FOLDER}/${name}`)) rmSync(join(folder, name));
    }
  }
}
