import type { BuildOptions } from '../../build/options.js';
import type { Problem } from '../../build/problems.js';

export interface AdoptOptions extends Pick<BuildOptions, 'avif' | 'quality' | 'maxPixels' | 'onProgress'> {
  /** A folder to copy the site into. By default the site is changed in place. */
  out?: string;
  /** Where the folder is served: `/` by default, a path such as `/docs/`, or a whole URL. */
  base?: string;
  /** Globs of pages and pictures to leave alone. One with no slash matches at any depth. */
  exclude?: readonly string[];
  /** Adds a worker that keeps what a visitor has seen. */
  offline?: boolean;
  /** The folder, outside the site, that keeps encoded pictures between runs. */
  cache?: string;
  /** The path of a page to write, which shows what was gained. */
  report?: string;
  /** Removes all that earlier runs did to the folder. */
  undo?: boolean;
  /** Finds out what a run would do, and encodes and writes nothing. */
  dryRun?: boolean;
}

/** Bytes of pictures on a screen of 390 CSS pixels at 3x, if each is drawn as wide as its tag and the screen allow. */
export interface PhoneBytes {
  before: number;
  after: number;
}

export interface AdoptResult {
  /** The pages that were read, and the number of `changedFiles`. */
  pages: number;
  changed: number;
  /** The pages that were written, and the style sheets from which an earlier release's edits were taken. */
  changedFiles: string[];
  /** What earlier runs wrote, and is no longer needed. */
  removedFiles: string[];
  /** The pictures that have lighter files, and those that this run encoded and did not find in its cache. */
  pictures: number;
  encoded: number;
  /** The `<mri-img>` icons whose shapes are in their pages. */
  icons: number;
  /** The lighter pictures that the pages' HTML and CSS show on a phone. */
  shown: number;
  /** The bytes of those, with each counted once. A dry run gives 0. */
  phone: PhoneBytes;
  /** Each is a path in the site, or the URL of a picture elsewhere. */
  leftAlone: { file: string; reason: string }[];
  /** What a content security policy in a header must list if it allows scripts only by their hashes. */
  scriptHash: string;
  /** A file with an error is as it was. */
  errors: Problem[];
  warnings: Problem[];
}
