import { loadManifest } from './manifests/load-manifest.js';
import { firstImages } from './page/first-images.js';
import { manifestUrls } from './page/links.js';
import { oncePerPage } from './page/page.js';
import { warn } from './page/warn.js';
import { workers } from './worker/ask-worker.js';

function start(): void {
  // A page that carries its own manifest or its icons' shapes may never need the linked ones.
  if (!document.querySelector('script[data-mri-manifest],[data-mri-all]')) {
    for (const url of manifestUrls()) loadManifest(url).catch(warn);
  }
  if (!workers) return;
  // A site's own worker is usually registered by the time of `load`, and must be seen so as not to be replaced.
  const loaded = document.readyState === 'complete' || new Promise((resolve) => addEventListener('load', resolve));
  Promise.all([firstImages().done, loaded])
    .then(async () => (await import('./worker/hand-over.js')).startHandOver())
    .catch(warn);
}

/** Fetches the linked manifests at once, and sets the worker up when that no longer competes with the first images. */
export const startDelivery = (): void => oncePerPage('started', start);
