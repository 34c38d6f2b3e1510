import type { ServedFolder } from '../folder/served-folder.js';
import type { OurFiles } from './our-files.js';
import type { Pictures } from './pictures.js';
import type { Tally } from './tally.js';

/** What the work on one page or style sheet shares with the rest. */
export interface Context {
  readonly site: ServedFolder;
  readonly pictures: Pictures;
  readonly files: OurFiles;
  /** Of the page, sheet or rule at hand. */
  readonly tally: Tally;
  /** The paths of the pictures that some rule has as its background. */
  readonly backgrounds: Set<string>;
}

export const NO_LIGHTER_FILE = 'no lighter file looks the same';
