// The entry of `mri-img/icon` and `mri-icon.js`: the same tag, with only what named icons need.
import { defineTag } from './element/mri-img.js';
import { isFullBrowser, loaders } from './element/register.js';
import { drawings } from './icon/find-icon.js';
import { IconLoader } from './icon/icon-loader.js';
import { workers } from './load/worker/worker-link.js';

export type { IconName } from './icon/icon-name.js';
export { MriImg } from './element/mri-img.js';

const loadRest = async (): Promise<unknown> => loaders.picture ?? import('./index.js');

/** The rest sets up the worker and gives it the page's icons, once those are in. */
async function loadRestForWorker(): Promise<void> {
  await Promise.allSettled(drawings.values());
  const isLinked = (kind: string): unknown => document.querySelector(`link[rel~=mri-${kind}]`);
  // An app's own worker is of use to us only where icons come from a manifest.
  const isWanted = isLinked('worker') || (isLinked('manifest') && workers?.ready);
  if (workers && (await isWanted)) await loadRest();
}

if (globalThis.document && isFullBrowser()) {
  loaders.icon ??= IconLoader;
  defineTag(loadRest);
  setTimeout(loadRestForWorker);
} else if (globalThis.document) {
  void loadRest();
}
