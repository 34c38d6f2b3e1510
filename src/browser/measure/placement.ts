import { memo } from '../../core/helpers/memo.js';
import type { Transform } from '../../core/selection/request-size.js';
import { parentOf } from './parent-of.js';

interface Placement {
  readonly matrix: DOMMatrixReadOnly;
  readonly zoom: number;
}

/** Placements worked out in one pass, so that siblings share their ancestors' work. */
export type Placements = Map<Element, Placement>;

const numbers = (list: string): number[] => list.split(' ').map(parseFloat);

function ownTransform({ rotate, scale, transform }: CSSStyleDeclaration): string {
  if (rotate === 'none' && scale === 'none' && transform === 'none') return '';
  const axis = rotate.replace(/^[xyz]/, (name) => ({ x: '1 0 0', y: '0 1 0' })[name] ?? '0 0 1');
  const [x, y = x] = numbers(scale);
  return (
    (rotate === 'none' ? '' : `rotate${axis.includes(' ') ? '3d' : ''}(${axis.replaceAll(' ', ',')})`) +
    (scale === 'none' ? '' : `scale(${x},${y})`) +
    // An element that is not laid out reports its transform as written, perhaps with percentages.
    (transform.startsWith('matrix') ? transform : '')
  );
}

/** The product of the transforms, and of the zooms, on an element and all its ancestors. */
function placementOf(element: Element, known: Placements): Placement {
  return memo(known, element, () => {
    const style = getComputedStyle(element);
    const parent = parentOf(element);
    let { matrix, zoom } = parent ? placementOf(parent, known) : { matrix: new DOMMatrixReadOnly(), zoom: 1 };
    // The top layer is drawn outside its ancestors' transforms.
    if (!matrix.isIdentity && element.matches(':is(:modal,:popover-open)')) matrix = new DOMMatrixReadOnly();
    // Outside the document, every computed value is empty. An inline box has no transform, unless it is a picture.
    const untransformed = element.localName === 'img' ? /^(contents|)$/ : /^(inline|contents|)$/;
    const own = !untransformed.test(style.display) && ownTransform(style);
    if (own) matrix = matrix.multiply(new DOMMatrixReadOnly(own));
    // An SVG's viewBox scales the HTML inside it, and its screen matrix has all the rest in it already.
    const screen = element.localName === 'foreignObject' && (element as SVGForeignObjectElement).getScreenCTM();
    if (screen) {
      matrix = DOMMatrixReadOnly.fromMatrix(screen);
      zoom = 1;
    }
    return { matrix, zoom: zoom * (parseFloat(style.zoom) || 1) };
  });
}

/** Pinch zoom counts only for what it has in view. */
function pinchOf(element: Element): number {
  const view = element.ownerDocument.defaultView?.visualViewport;
  if (!view || view.scale <= 1) return 1;
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const { offsetLeft: x, offsetTop: y } = view;
  return right > x && bottom > y && left < x + view.width && top < y + view.height ? view.scale : 1;
}

/** How an element is scaled on its way to the screen. */
export interface Scaling {
  /** Of CSS transforms. */
  readonly matrix: Transform;
  readonly zoom: number;
  readonly pinch: number;
}

export const scalingOf = (element: Element, known: Placements): Scaling => ({
  ...placementOf(element, known),
  pinch: pinchOf(element),
});
