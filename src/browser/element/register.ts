import { pageWide } from '../load/page/page.js';
import type { LoaderClass, LoaderKind } from './loader.js';

/** Each entry brings one loader, and a page may have both. */
export const loaders = /* @__PURE__ */ pageWide('loaders', (): Partial<Record<LoaderKind, LoaderClass>> => ({}));

/** False in an old browser, and in the simulated DOM of a unit test. */
export const isFullBrowser = (): boolean =>
  'adoptedStyleSheets' in document && 'attachInternals' in HTMLElement.prototype && 'getAnimations' in document;
