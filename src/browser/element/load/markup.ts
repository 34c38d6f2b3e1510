// What the page's own markup says about an element's picture.
import { MAX_ICON_SIDE } from '../../../core/limits.js';
import type { LoadHost } from '../loader.js';
import type { View } from '../view/view.js';

/** The server's `<img>` or `<svg>` child, if it stands for this `src`. */
export function markupOf(host: LoadHost): HTMLImageElement | undefined {
  const first = host.firstElementChild;
  const child = first?.localName === 'picture' ? first.lastElementChild : first;
  const src = child?.getAttribute(child.localName === 'img' ? 'src' : 'data-mri');
  const isOurs = !host.image && src?.trim() === host.src;
  return isOurs ? (child as HTMLImageElement) : undefined;
}

/** A slot that shows that child, and none that is added later. */
export function markupSlot(host: LoadHost, view: View): HTMLSlotElement | undefined {
  if (!markupOf(host)) return undefined;
  const slot = view.node.localName === 'slot' ? (view.node as HTMLSlotElement) : document.createElement('slot');
  slot.assign(host.firstElementChild!);
  return slot;
}

/** Whether it may want a small file, which can travel with others. */
export const mayBeIcon = (host: LoadHost): boolean =>
  !host.querySelector('svg') && !(parseInt(host.getAttribute('width') ?? '') > MAX_ICON_SIDE);
