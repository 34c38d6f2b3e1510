import { setAttribute } from './semantics.js';

/** False in old browsers, and in the simulated DOMs of unit tests. */
export const isSupported = (): boolean =>
  'adoptedStyleSheets' in document && 'attachInternals' in HTMLElement.prototype && 'getAnimations' in document;

const roleFor = (alt: string | null): string => (alt === '' ? 'presentation' : 'img');

/** Testing Library looks neither into a shadow root nor at `ElementInternals`. The author's own attributes stay. */
export function describePlainly(host: Element, altBefore: string | null): void {
  const alt = host.getAttribute('alt');
  const isOurs = (name: string, value: string | null): boolean => [null, value].includes(host.getAttribute(name));
  if (isOurs('role', roleFor(altBefore))) host.setAttribute('role', roleFor(alt));
  if (isOurs('aria-label', altBefore)) setAttribute(host, 'aria-label', alt || null);
}

/** There, the element is an `<img>` of its base file. */
export function showPlainly(host: Element, root: ShadowRoot): void {
  const img = root.querySelector('img') ?? document.createElement('img');
  root.replaceChildren(img);
  img.onload = img.onerror = (event) => host.dispatchEvent(new Event((event as Event).type));
  for (const name of ['alt', 'width', 'height', 'src']) setAttribute(img, name, host.getAttribute(name));
}
