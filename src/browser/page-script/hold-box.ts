import type { Size } from '../../core/helpers/size.js';
import { realValue } from './native.js';
import { override, restore } from './overrides.js';

const WAITING = 'data-mri-waiting';

/** Under `size`, Chromium lets a flex item shrink below its picture. Firefox needs it in other layouts. */
const CONTAINMENT = navigator.vendor.startsWith('Google') ? 'inline-size' : 'size';

const sheet = new CSSStyleSheet();
const sizes = new Set<string>();

/**
 * Lays an `<img>` out as if a picture of this size had loaded, or with no size lets it go. A placeholder in `srcset` would
 * do that too, but it fires `load`, ends the browser's lazy loading, and needs a CSP that allows `data:`.
 */
export function holdBox(img: HTMLImageElement, size?: Size): void {
  if (!size) return restore(img, WAITING);
  const { width, height } = size;
  const name = `${width}x${height}`;
  if (realValue(img, WAITING) !== name) override(img, WAITING, name);
  const { adoptedStyleSheets } = img.getRootNode() as Document | ShadowRoot;
  if (!adoptedStyleSheets.includes(sheet)) adoptedStyleSheets.push(sheet);
  if (sizes.has(name)) return;
  sizes.add(name);
  // One whose size is not known yet has no `src` for now, and would show its `alt`.
  const more = width ? `aspect-ratio:auto ${width}/${height}` : 'content:linear-gradient(#0000,#0000)';
  const declarations = `contain:${CONTAINMENT};contain-intrinsic-size:${width}px ${height}px;${more}`;
  sheet.insertRule(`@media screen{@layer{[${WAITING}="${name}"]{${declarations}}}}`);
}
