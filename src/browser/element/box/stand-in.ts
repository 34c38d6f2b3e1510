// Asks the browser what box an `<img>` would have in an element's place.
import type { Size } from '../../../core/helpers/size.js';
import type { Box } from './box.js';

const TOLERANCE_PX = 0.5;

/** What has no size is near anything. */
export const isNear = (a: number, b: number): boolean => !(Math.abs(a - b) > TOLERANCE_PX);

export function usedSize(element: Element): Size {
  const { width, height } = getComputedStyle(element);
  return { width: parseFloat(width), height: parseFloat(height) };
}

/**
 * Puts a real replaced element, with all of the host's styles, in each host's place, and pins the boxes that differ from it.
 * That costs two layouts for all. The caller must have them worn again before anything is painted.
 */
export function pinToStandIns(boxes: Box[]): void {
  const own = boxes.map(({ host }) => ({ ...usedSize(host), display: getComputedStyle(host).display }));
  boxes.forEach((box, i) => {
    Object.assign(box.sizer, { width: box.natural!.width, height: box.natural!.height });
    const standIn = `#size{all:inherit;display:${own[i]!.display};animation:none;transition:none}[part]{position:fixed!important}i{display:none}`;
    box.adopt([`:host{${box.attributes?.rules};display:contents!important}`, standIn], true);
  });
  boxes.forEach((box, i) => {
    const { width, height } = usedSize(box.sizer);
    if (isNear(width, own[i]!.width) && isNear(height, own[i]!.height)) return;
    const fixed = ['', 'min-', 'max-'].map(
      (kind) => `${kind}width:${width}px!important;${kind}height:${height}px!important;`,
    );
    box.pin = `:host{${fixed.join('')}flex:none!important}`;
  });
}

/** `look` must read a style, which makes the browser apply the sheets before transitions are back. */
export function putOn(boxes: Box[], look: (box: Box) => unknown): void {
  for (const box of boxes) box.wear(true);
  boxes.forEach(look);
  for (const box of boxes) box.wear();
}
