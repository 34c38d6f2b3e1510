// The script that `mri-img site` links in each page. It gives every picture the variant that is drawn.
import { pending } from './adopted-image.js';
import { showOnlyBaseImages } from './base-image.js';
import { IS_WEBKIT } from './hold-box.js';
import { watchFetches } from './lighter-file.js';
import { loadManifest, pageData } from './pictures.js';
import { schedule, watchDocument } from './watch-document.js';

// A router may run the script again with each page that it fetches. Where it throws, the originals show.
if (!('mriSite' in globalThis)) {
  Object.assign(globalThis, { mriSite: true });
  watchFetches();
  showOnlyBaseImages(schedule);
  watchDocument();
  // WebKit does not load lazy images for a printer. The others do, and wait for them only while they are lazy.
  if (IS_WEBKIT) addEventListener('beforeprint', () => pending.forEach((image) => image.loadNow()));
  if (pageData.prefetch) void loadManifest();
}
