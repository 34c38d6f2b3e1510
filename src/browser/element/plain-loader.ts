import type { AttachLoader } from './loader.js';
import { setAttribute } from './view/semantics.js';

const roleFor = (alt: string | null): string => (alt === '' ? 'presentation' : 'img');

/** Testing Library looks neither into a shadow root nor at `ElementInternals`. The author's own attributes stay. */
function describePlainly(host: Element, altBefore: string | null): void {
  const alt = host.getAttribute('alt');
  const isOurs = (name: string, value: string | null): boolean => [null, value].includes(host.getAttribute(name));
  if (isOurs('role', roleFor(altBefore))) host.setAttribute('role', roleFor(alt));
  if (isOurs('aria-label', altBefore)) setAttribute(host, 'aria-label', alt || null);
}

function showPlainly(host: Element, root: ShadowRoot): void {
  const img = root.querySelector('img') ?? root.appendChild(document.createElement('img'));
  img.onload = img.onerror = (event) => host.dispatchEvent(new Event((event as Event).type));
  for (const name of ['alt', 'width', 'height', 'src']) setAttribute(img, name, host.getAttribute(name));
}

/** In an old browser, or the simulated DOM of a unit test, the element is an `<img>` of its base file. */
export const attachPlainLoader: AttachLoader = (host, { root }) => {
  host.addController({
    hostConnected: () => describePlainly(host, host.getAttribute('alt')),
    hostUpdated: () => showPlainly(host, root),
  });
  return {
    status: {},
    variant: null,
    attributeChanged(name, before) {
      if (name === 'alt') describePlainly(host, before);
    },
  };
};
