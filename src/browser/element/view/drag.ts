import { MAX_ICON_SIDE } from '../../../core/limits.js';
import { connected } from '../connected.js';
import type { LoadHost } from '../loader.js';

const BUTTONS = 'button,summary,label,[role=button],[role=tab],[role^=menuitem]';

/** The browser fills a drag with the picture's own URL, which may be a `data:` one, or mean something only to the worker. */
function carryLogicalUrl(event: DragEvent): void {
  const { dataTransfer } = event;
  const host = event.composedPath().find((target) => connected.has(target as LoadHost)) as LoadHost | undefined;
  const url = host?.status.address;
  if (!dataTransfer || !url) return;
  const isInside = (selector: string): boolean =>
    event.composedPath().some((target) => (target as Element).matches?.(selector));
  // A pointer that slips a little on a button's icon would lose the click.
  if (host.clientWidth <= MAX_ICON_SIDE && isInside(BUTTONS) && !isInside('[draggable=true]:not([part])')) {
    return event.preventDefault();
  }
  // An element of no document's fetches nothing.
  const image = document.implementation.createHTMLDocument().createElement('img');
  dataTransfer.setData('text/html', Object.assign(image, { src: url, alt: host.alt }).outerHTML);
  // An image inside a link is dragged as the link.
  if (isInside('a[href]')) return;
  for (const type of [
    'text/uri-list',
    'text/plain',
    ...dataTransfer.types.filter((each) => /^text\/x-moz-url/.test(each)),
  ]) {
    dataTransfer.setData(type, url);
  }
}

export const watchDrags = (owner: Document): void => owner.addEventListener('dragstart', carryLogicalUrl, true);
