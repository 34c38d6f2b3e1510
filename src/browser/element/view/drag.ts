import { connected } from '../connected.js';
import type { LoadHost } from '../loader.js';

/** The browser fills a drag with the picture's own URL, which may be a `data:` one, or mean something only to the worker. */
export function carryLogicalUrl(event: DragEvent): void {
  const { dataTransfer } = event;
  const host = event.composedPath().find((target) => connected.has(target as LoadHost)) as LoadHost | undefined;
  const url = host?.status.address;
  if (!dataTransfer || !url) return;
  // An element of no document's fetches nothing.
  const image = document.implementation.createHTMLDocument().createElement('img');
  dataTransfer.setData('text/html', Object.assign(image, { src: url, alt: host.alt }).outerHTML);
  // An image inside a link is dragged as the link.
  if (event.composedPath().some((target) => (target as Element).matches?.('a[href]'))) return;
  for (const type of [
    'text/uri-list',
    'text/plain',
    ...dataTransfer.types.filter((each) => /^text\/x-moz-url/.test(each)),
  ]) {
    dataTransfer.setData(type, url);
  }
}
