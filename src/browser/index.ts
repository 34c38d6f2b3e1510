import { pageDocument } from './load/page/page-document.js';
import { startDelivery } from './load/start-delivery.js';
import { defineIn, defineInFrames } from './element/define-in.js';
import { loadAll } from './element/load-all.js';
import { MriImg } from './element/mri-img.js';
import { isSupported } from './element/view/plain-picture.js';

export { configure } from './load/page/configure.js';
export { cacheUsage, clearCache, prefetch } from './load/offline/index.js';
export { defineIn, loadAll, MriImg };
export type { Appearance } from '../core/appearance/appearance.js';
export type { Hint } from '../core/selection/hint.js';
export type { CacheUsage } from '../core/protocol/protocol.js';
export type { PrefetchOptions, PrefetchProgress, PrefetchTarget } from './load/offline/prefetch-options.js';
export type { Settings } from './load/page/settings.js';
export type { ShownVariant } from './element/mri-img.js';

declare global {
  interface HTMLElementTagNameMap {
    'mri-img': MriImg;
  }
  interface HTMLElementEventMap {
    'mri-size': CustomEvent<{ readonly width: number; readonly height: number }>;
    'mri-variant': CustomEvent<{ readonly url: string; readonly width: number; readonly height: number }>;
  }
}

if (pageDocument && !customElements.get('mri-img')) {
  if (isSupported()) startDelivery();
  customElements.define('mri-img', MriImg);
  defineInFrames();
  addEventListener('beforeprint', () => void loadAll());
}
