import { setAttribute } from './semantics.js';

/** False in old browsers, and in the simulated DOMs of unit tests. */
export const isSupported = (): boolean =>
  'adoptedStyleSheets' in document && 'attachInternals' in HTMLElement.prototype && 'getAnimations' in document;

/** There, the element is an `<img>` of its base file. */
export function showPlainly(host: Element, root: ShadowRoot): void {
  const img = root.querySelector('img') ?? document.createElement('img');
  root.replaceChildren(img);
  img.onload = img.onerror = (event) => host.dispatchEvent(new Event((event as Event).type));
  for (const name of ['alt', 'width', 'height', 'src']) setAttribute(img, name, host.getAttribute(name));
}
