// Tells when a page with no worker has so many icons that it pays to load the code that reads them from packs.
import { MAX_SINGLES } from '../../../core/head-start.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { lazily } from '../lazily.js';

const loadPacks = lazily(() => import('./from-packs.js'));
const icons = new Set<string>();
let headStart = MAX_SINGLES;

/** An element may soon need this small file of a build's. */
export function expectIcon(url: string, variant: Variant): void {
  if (icons.size > MAX_SINGLES || icons.add(url).size <= MAX_SINGLES) return;
  void loadPacks().then((code) => {
    headStart = 0;
    code?.prepareFor(variant);
  });
}

/** Nothing for a file that is better fetched singly. A table's icons are light enough to fill the line while the code comes. */
export const packReaderFor = ({ bytes, pack }: Variant): ReturnType<typeof loadPacks> | undefined =>
  bytes && icons.size > MAX_SINGLES && !(pack && headStart-- > 0) ? loadPacks() : undefined;
