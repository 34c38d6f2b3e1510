import type { BuildOptions } from '../../build/options.js';
import type { Problem } from '../../build/problems.js';

export interface AdoptOptions extends Pick<BuildOptions, 'avif' | 'quality' | 'maxPixels' | 'onProgress'> {
  /** A folder to copy the site into. By default the site is changed in place. */
  out?: string;
  /** Where the folder is served: `/` by default, a path such as `/docs/`, or a whole URL. */
  base?: string;
  /** Globs of pages, style sheets and pictures to leave alone. One with no slash matches at any depth. */
  exclude?: readonly string[];
  /** Adds a worker that keeps what a visitor has seen. */
  offline?: boolean;
  /** The folder, outside the site, that keeps encoded pictures between runs. */
  cache?: string;
  /** The path of a page to write, which shows what was gained. */
  report?: string;
}

/** Bytes of pictures on a screen of 390 CSS pixels at 3x, if each is drawn as wide as its tag and the screen allow. */
export interface PhoneBytes {
  before: number;
  after: number;
}

export interface AdoptResult {
  /** The pages that were read, and the pages and style sheets that were written. */
  pages: number;
  changed: number;
  /** The pictures that have lighter files, and those that this run encoded and did not find in its cache. */
  pictures: number;
  encoded: number;
  /** The `<mri-img>` icons whose shapes are in their pages. */
  icons: number;
  /** With each picture counted once. */
  phone: PhoneBytes;
  /** Each is a path in the site, or the URL of a picture elsewhere. */
  leftAlone: { file: string; reason: string }[];
  /** What a content security policy in a header must list to allow the inline script. */
  scriptHash: string;
  /** A file with an error is as it was. */
  errors: Problem[];
  warnings: Problem[];
}
