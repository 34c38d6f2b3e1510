// What the package's main entry and the ready script both export.
export { configure } from './load/page/configure.js';
export { cacheUsage, clearCache, prefetch } from './load/offline/index.js';
export { defineIn } from './element/define-in.js';
export { loadAll } from './element/load-all.js';
export { MriImg } from './element/mri-img.js';
export type { Appearance } from '../core/appearance/appearance.js';
export type { IconName } from './icon/icon-name.js';
export type { Hint } from '../core/selection/hint.js';
export type { CacheUsage } from '../core/protocol/protocol.js';
export type { PrefetchOptions, PrefetchProgress, PrefetchTarget } from './load/offline/prefetch-options.js';
export type { Settings } from './load/page/settings.js';
export type { ShownVariant } from './element/loader.js';
