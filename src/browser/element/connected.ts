import { pageWide } from '../load/page/page.js';
import type { LoadHost } from './loader.js';

/** Every element in the document, in shadow roots too. */
export const connected = /* @__PURE__ */ pageWide('connected', () => new Set<LoadHost>());
