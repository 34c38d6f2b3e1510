import { afterFirstImages, loadDeferred } from './load-deferred.js';
import { loadManifest } from './manifests/load-manifest.js';
import { manifestUrls } from './page/links.js';
import { oncePerPage } from './page/page.js';
import { resources } from './page/resources.js';
import { warn } from './page/warn.js';
import { workers } from './worker/worker-link.js';

function start(): void {
  resources();
  // A page that carries its own manifest or its icons' shapes may never need the linked ones.
  if (!document.querySelector('script[data-mri-manifest],[data-mri-all]')) {
    for (const url of manifestUrls()) loadManifest(url).catch(warn);
  }
  if (workers?.controller) void loadDeferred();
  void afterFirstImages().then((code) => code?.startHandOver());
}

/** Fetches the linked manifests at once, and sets the worker up when that no longer competes with the first images. */
export const startDelivery = (): void => oncePerPage('started', start);
