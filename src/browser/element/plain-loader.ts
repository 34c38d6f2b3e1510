import type { Loader, LoadHost } from './loader.js';
import { showChildren } from './view/show-children.js';
import { setAttribute } from './view/semantics.js';

const roleFor = (alt: string | null): string => (alt === '' ? 'presentation' : 'img');

/** Testing Library looks neither into a shadow root nor at `ElementInternals`. The author's own attributes stay. */
function describePlainly(host: LoadHost, written: string | null): void {
  // An icon is decoration by default.
  const unnamed =
    host.icon && !host.matches('[aria-labelledby],[title]') && [null, written].includes(host.getAttribute('aria-label'))
      ? ''
      : null;
  const [alt, altBefore] = [host.getAttribute('alt') ?? unnamed, written ?? unnamed];
  const isOurs = (name: string, value: string | null): boolean => [null, value].includes(host.getAttribute(name));
  if (isOurs('role', roleFor(altBefore))) host.setAttribute('role', roleFor(alt));
  if (isOurs('aria-label', altBefore)) setAttribute(host, 'aria-label', alt || null);
}

function showPlainly(host: Element, root: ShadowRoot): void {
  const img = root.querySelector('img') ?? root.appendChild(document.createElement('img'));
  img.onload = img.onerror = (event) => host.dispatchEvent(new Event((event as Event).type));
  for (const name of ['alt', 'width', 'height', 'src']) setAttribute(img, name, host.getAttribute(name));
}

/** In an old browser, or the simulated DOM of a unit test, the element is an `<img>` of its base file, or the server's icon. */
export class PlainLoader implements Loader {
  readonly status = {};
  readonly variant = null;
  readonly #host: LoadHost;
  readonly #root: ShadowRoot;

  constructor(host: LoadHost, root: ShadowRoot) {
    this.#host = host;
    this.#root = root;
  }

  attributeChanged(name: string, before: string | null): void {
    if (name === 'alt') describePlainly(this.#host, before);
  }

  hostConnected(): void {
    describePlainly(this.#host, this.#host.getAttribute('alt'));
  }

  hostUpdated(): void {
    if (this.#host.icon) showChildren(this.#root);
    else showPlainly(this.#host, this.#root);
  }
}
