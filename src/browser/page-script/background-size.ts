import { MAX_SIDE } from '../../core/limits.js';
import { fittedSize, scaleSize, type Size } from '../../core/helpers/size.js';

/** For a layer that is drawn at its file's own size, so that no smaller file will do. */
export const OWN_SIZE: Size = { width: MAX_SIDE, height: MAX_SIDE };

/** The size at which one layer of an element's background draws a picture, in CSS pixels. It may err on the large side. */
export function backgroundSize(element: HTMLElement, pseudo: string | undefined, layer: number, base: Size): Size {
  const style = getComputedStyle(element, pseudo);
  const ofLayer = (list: string): string => list.split(', ')[layer % list.split(', ').length]!;
  const padded = (length: string, ...sides: string[]): number =>
    sides.reduce((sum, side) => sum + parseFloat(style.getPropertyValue('padding-' + side)), parseFloat(length));
  let box = pseudo
    ? { width: padded(style.width, 'left', 'right'), height: padded(style.height, 'top', 'bottom') }
    : { width: element.offsetWidth, height: element.offsetHeight };
  if (ofLayer(style.backgroundAttachment) === 'fixed') {
    if (box.width) box = { width: innerWidth, height: innerHeight };
  } else if (!pseudo && element.matches('html,body')) {
    // The background of either fills the canvas.
    box = { width: innerWidth, height: Math.max(innerHeight, document.documentElement.offsetHeight) };
  }

  const size = ofLayer(style.backgroundSize);
  const isTransformed = pseudo && style.transform !== 'none';
  if (isTransformed || /\(|\)|^auto( auto)?$/.test(size)) return OWN_SIZE;
  if (/^co/.test(size)) return fittedSize(base, box, size);
  const [x, y = 'auto'] = size.split(' ');
  const pixels = (length: string, whole: number): number =>
    parseFloat(length) * (/%/.test(length) ? whole / 100 : 1) || 0;
  return scaleSize(base, Math.max(pixels(x!, box.width) / base.width, pixels(y, box.height) / base.height));
}
