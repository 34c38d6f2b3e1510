// The script that `mri-img site` links in each page. It gives every picture the variant that is drawn.
import { loadNow, pending } from './adopted-image.js';
import { showAuthoredAttributes } from './authored-attributes.js';
import { showAuthoredPicture } from './authored-picture.js';
import { watchFetches } from './lighter-file.js';
import { loadManifest, pageData } from './pictures.js';
import { showOriginalPixels } from './pixel-reads.js';
import { watchDocument } from './watch-document.js';
import { wrapMakers } from './wrap-makers.js';

const PRINT_READY_MS = 3000;

/**
 * WebKit prints only the images that have loaded, and does not wait for `beforeprint`'s. So on a computer, where people print
 * and bytes are cheap, it loads the rest of a page once that has been open for a while.
 */
function loadForPrinting(): void {
  const loadAll = (): void => loadNow(pending);
  addEventListener('beforeprint', loadAll);
  if (!navigator.maxTouchPoints) addEventListener('load', () => setInterval(loadAll, PRINT_READY_MS));
}

// A router may run the script again with each page that it fetches. Where it throws, the originals show.
if (!('mriSite' in self)) {
  (self as { mriSite?: true }).mriSite = true;
  watchFetches();
  showAuthoredAttributes();
  showAuthoredPicture();
  showOriginalPixels();
  wrapMakers();
  watchDocument();
  if (navigator.vendor.startsWith('Apple')) loadForPrinting();
  if (pageData.prefetch) void loadManifest();
}
