import { memo } from '../../core/helpers/memo.js';

/** The parent in the tree that is drawn: through slots and out of shadow roots. */
export const parentOf = (element: Element): Element | undefined =>
  element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;

export interface Placement {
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
export function placementOf(element: Element, known: Placements, style?: CSSStyleDeclaration): Placement {
  return memo(known, element, () => {
    style ??= getComputedStyle(element);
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
