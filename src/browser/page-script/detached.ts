// What can be told about an `<img>` that is not in the document.
import type { Size } from '../../core/helpers/size.js';
import { atWidth } from '../../core/selection/ladder.js';
import { realValue } from './native.js';
import { pictureAt, type Picture } from './pictures.js';

const ATTACH_MS = 200;
const TREE_ATTACH_MS = 1000;

/** How long it waits to be put into the document. A bare one with no `alt`, whose `load` is awaited, is only a preload. */
export function attachDelay(img: HTMLImageElement, isAwaited: boolean): number {
  // React keeps what it has rendered for a while, as when a <Suspense> shows its fallback.
  if ((img.closest('picture') ?? img).parentNode || /__react/.test(Object.keys(img).join())) return TREE_ATTACH_MS;
  return isAwaited && realValue(img, 'alt') === null ? 0 : ATTACH_MS;
}

/** A lightbox finds its pictures in links, and a lazy loader in `data-` attributes. */
const isLinked = (picture: Picture): boolean =>
  [...document.querySelectorAll<HTMLElement>('a,img')].some((tag) =>
    [realValue(tag, 'href'), ...Object.values(tag.dataset)].some((url) => url && pictureAt(url) === picture),
  );

/** Undefined for one that may be a texture or a sprite sheet, and so keeps its original. */
export function needOutside(img: HTMLImageElement, picture: Picture): Size | undefined {
  if (!img.parentNode && !picture.isShown && !isLinked(picture)) return undefined;
  // A lightbox may have given it the width at which it will be shown.
  return /px$/.test(img.style.width) ? atWidth(picture, parseFloat(img.style.width) * devicePixelRatio) : picture;
}
