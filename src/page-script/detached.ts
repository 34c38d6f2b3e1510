// What can be told about an `<img>` that is not in the document.
import { realValue } from './overrides.js';
import { pictureAt, type Picture } from './pictures.js';

const ATTACH_MS = 200;
const TREE_ATTACH_MS = 1000;

/** How long it waits to be put into the document. A bare one with no `alt`, whose `load` is awaited, is only a preload. */
export function attachDelay(img: HTMLImageElement, isAwaited: boolean): number {
  if (img.parentNode) return TREE_ATTACH_MS;
  return isAwaited && realValue(img, 'alt') === null ? 0 : ATTACH_MS;
}

/** A lightbox finds its pictures in links, and a lazy loader in `data-` attributes. */
export const isLinked = (picture: Picture): boolean =>
  [...document.querySelectorAll<HTMLElement>('a,img')].some((tag) =>
    [realValue(tag, 'href'), ...Object.values(tag.dataset)].some((url) => url && pictureAt(url) === picture),
  );
