import type { Size } from '../core/helpers/size.js';
import { override, realValue, restore } from './overrides.js';

const WAITING = 'data-mri-waiting';

/**
 * WebKit sometimes scales the blank by the density of the `srcset`, so that each measurement would change the box.
 * Containment gives the same box in all but some flex, grid and table layouts.
 */
export const IS_WEBKIT = navigator.vendor.startsWith('Apple');

const sheet = new CSSStyleSheet();
const sizes = new Set<string>();

/**
 * Lays an `<img>` out as if a picture of this size had loaded, or with no size lets it go. A placeholder in `srcset` would
 * do that too, but it fires `load`, and ends the browser's lazy loading, on which printing depends.
 */
export function holdBox(img: HTMLImageElement, size?: Size): void {
  if (!size) return restore(img, WAITING);
  const name = `${size.width}x${size.height}`;
  if (realValue(img, WAITING) !== name) override(img, WAITING, name);
  const { adoptedStyleSheets } = img.getRootNode() as Document | ShadowRoot;
  if (!adoptedStyleSheets.includes(sheet)) adoptedStyleSheets.push(sheet);
  if (sizes.has(name)) return;
  sizes.add(name);
  const blank = `data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' width='${size.width}' height='${size.height}'/%3E`;
  // Firefox takes a frame to read the blank. Until then the ratio serves every image that has a width or a height.
  const natural = IS_WEBKIT
    ? `contain:size;contain-intrinsic-size:${size.width}px ${size.height}px`
    : `content:url("${blank}")`;
  const declarations = `${natural};aspect-ratio:auto ${size.width}/${size.height}`;
  sheet.insertRule(`@media screen{@layer{[${WAITING}="${name}"]{${declarations}}}}`);
}
