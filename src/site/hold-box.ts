import type { Size } from '../core/helpers/size.js';
import { setAttribute } from './slot.js';

const WAITING = 'data-mri-waiting';

const sheet = new CSSStyleSheet();
const sizes = new Set<string>();

/**
 * Lays an `<img>` out as if a picture of this size had loaded, or with no size lets it go. A placeholder in `srcset` would
 * do that too, but it fires `load`, and ends the browser's lazy loading, on which printing depends.
 */
export function holdBox(img: HTMLImageElement, size?: Size): void {
  const name = size ? `${size.width}x${size.height}` : null;
  if (img.getAttribute(WAITING) !== name) setAttribute(img, WAITING, name);
  if (!size) return;
  if (!document.adoptedStyleSheets.includes(sheet)) document.adoptedStyleSheets.push(sheet);
  if (sizes.has(name!)) return;
  sizes.add(name!);
  const blank = `data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' width='${size.width}' height='${size.height}'/%3E`;
  // Firefox takes a frame to read the blank. Until then the ratio serves every image that has a width or a height.
  const declarations = `content:url("${blank}");aspect-ratio:auto ${size.width}/${size.height}`;
  sheet.insertRule(`@media screen{@layer{[${WAITING}="${name}"]{${declarations}}}}`);
}
