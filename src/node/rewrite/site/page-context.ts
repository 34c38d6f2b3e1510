import type { ServedFolder } from '../folder/served-folder.js';
import type { WriteRecord } from '../folder/write-record.js';
import type { Page } from '../page/page.js';
import type { Use } from './picture-uses.js';
import type { LighterPicture, Pictures } from './pictures.js';
import type { SiteSheets } from './site-sheets.js';

/** What every page of a run shares. */
export interface SiteContext {
  readonly site: ServedFolder;
  readonly pictures: Pictures;
  readonly sheets: SiteSheets;
  readonly record: WriteRecord;
  /** Its file name, and a short hash of each picture in it. */
  readonly manifest?: { readonly name: string; readonly hashes: readonly string[] };
  readonly readsImages: (page: Page) => boolean;
  /** Whether pages tell a worker what they have shown, and if so whether they start ours. */
  readonly offline: 'no' | 'our worker' | 'own worker';
}

export type AdoptedUse = Use & { readonly picture: LighterPicture };

/** What the passes over one page are given, and what they note for those that follow. */
export interface PageContext extends SiteContext {
  /** Whether the page is to have lighter pictures. */
  readonly isAdopted: boolean;
  readonly uses: AdoptedUse[];
  icons: number;
}
