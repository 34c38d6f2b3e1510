import type { MriImg } from '../element/mri-img.js';
import { setAttribute } from '../element/view/semantics.js';
import type { Drawing } from './drawing.js';

const PASSED_ON = ['effect', 'monochrome', 'appearance', 'hint'];

/** Moves the paint of the inner element's SVG out to the host, which is the one that a page's rules reach. */
function takeOverPaint(inner: MriImg): string | undefined {
  const paint = inner.shadowRoot!.querySelector<HTMLElement>('[data-paint]')?.dataset.paint;
  inner.style.cssText = 'object-fit:contain;' + (paint?.replace(/:[^;]*/g, ':inherit') ?? '');
  return paint;
}

/** An icon that an inner `<mri-img src>` shows, and so measures, follows the theme for, and recovers from failures. */
export const pictureAt = (src: string, isMonochrome = false): Drawing => ({
  show(host, root, settle) {
    const node = document.createElement('mri-img');
    for (const name of PASSED_ON) setAttribute(node, name, host.getAttribute(name));
    // A hidden icon is fetched too, so that it is there offline.
    Object.assign(node, { src, alt: '', loading: 'eager', part: 'img', ariaHidden: 'true' });
    node.monochrome ||= isMonochrome;
    const takePlace = (): void => {
      // What was there before stays until now.
      while (node.previousSibling) node.previousSibling.remove();
    };
    node.addEventListener('mri-variant', ({ detail }) => {
      takePlace();
      settle({ node, base: { width: node.naturalWidth, height: node.naturalHeight }, paint: takeOverPaint(node) });
      if (node.parentNode) host.dispatchEvent(new CustomEvent('mri-variant', { detail, bubbles: true }));
    });
    node.addEventListener('error', () => {
      takePlace();
      settle();
    });
    root.append(node);
  },
});
