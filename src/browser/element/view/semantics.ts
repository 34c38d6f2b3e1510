import { ARIA_ATTRIBUTES } from '../attributes.js';

const SPEAKS = ARIA_ATTRIBUTES.map((name) => `[${name}]`).join();

export function setAttribute(node: Element, name: string, value: string | null): void {
  if (value === null) node.removeAttribute(name);
  else node.setAttribute(name, value);
}

/** Makes an element one image to assistive technology, named as an `<img>` with its attributes would be. */
export function describe(host: Element, internals: ElementInternals, node: HTMLElement): void {
  // A missing `alt` leaves the image with no name, so that checkers report it.
  const alt = host.getAttribute('alt');
  const hostSpeaks = host.matches(SPEAKS);
  if (hostSpeaks || internals.role) {
    internals.role = hostSpeaks ? 'img' : null;
    internals.ariaLabel = hostSpeaks && alt ? alt : null;
  }
  setAttribute(node, 'aria-hidden', hostSpeaks ? 'true' : null);
  if (node.localName === 'img') {
    setAttribute(node, 'alt', alt);
  } else if (node.localName !== 'slot') {
    setAttribute(node, 'role', alt === '' ? null : 'img');
    setAttribute(node, 'aria-label', alt || null);
    if (node.getAttribute('part') === 'alt') node.textContent = alt;
  }
  const isDragged = host.getAttribute('draggable')?.toLowerCase() !== 'false';
  if (node.localName === 'canvas' || !isDragged) node.draggable = isDragged;
  else node.removeAttribute('draggable');
}
