import { memo } from '../../../core/helpers/memo.js';
import type { Size } from '../../../core/helpers/size.js';
import { inkedAttributes, withoutInk } from '../../../core/shapes/ink.js';
import { readShapes, SVG_NAMESPACE, type Shape } from '../../../core/shapes/read-shapes.js';
import type { Fit, Source } from '../sources/source.js';

const INK = 'var(--mri-ink,currentColor)';
const OPAQUE_INK = 'color(from currentColor xyz x y z/1)';

/** Shapes overlap, which would show in a translucent colour. So they are opaque, and take its alpha together. */
const hasEvenAlpha = CSS.supports('color', OPAQUE_INK);

/** What shapes would inherit from the page, and an image does not. */
const RESET =
  'color:#000;fill:#000;stroke:none;stroke-width:1;forced-color-adjust:none;print-color-adjust:exact;direction:ltr;' +
  'fill-rule:nonzero;fill-opacity:1;stroke-opacity:1;stroke-dasharray:none;stroke-linecap:butt;stroke-linejoin:miter;';
const FRAME_STYLE =
  `${RESET}color:${INK};forced-color-adjust:preserve-parent-color;` +
  (hasEvenAlpha ? 'mask:linear-gradient(currentColor,currentColor)' : '');
const SVG_STYLE = `display:block;width:100%;height:100%;pointer-events:none;${hasEvenAlpha ? `color:${OPAQUE_INK}` : ''}`;

/** A clone shares its parsed style. */
const blanks = new WeakMap<Document, HTMLElement>();

function blankIn(owner: Document): HTMLElement {
  // This tag has no style or meaning of its own, may take the role of an image, and tells shapes from other pictures.
  const frame = owner.createElement('data');
  const svg = frame.appendChild(owner.createElementNS(SVG_NAMESPACE, 'svg'));
  frame.style.cssText = FRAME_STYLE;
  svg.style.cssText = SVG_STYLE;
  svg.setAttribute('aria-hidden', 'true');
  return frame;
}

function fill(node: Element, shape: Shape, isInked: boolean): void {
  for (const [name, value] of isInked ? inkedAttributes(shape) : shape.attributes) node.setAttribute(name, value);
  for (const child of shape.children) {
    fill(node.appendChild(node.ownerDocument.createElementNS(SVG_NAMESPACE, child.tag)), child, isInked);
  }
}

/**
 * A frame with an SVG file's shapes, or undefined if it has more than shapes. A browser gives each SVG image a document
 * of its own, which takes many times as long.
 * @param isInked Whether they take the text colour, or keep their own.
 */
export function drawShapes(text: string, owner: Document, isInked = true): HTMLElement | undefined {
  const root = readShapes(text);
  if (!root) return undefined;
  const frame = memo(blanks, owner, () => blankIn(owner)).cloneNode(true) as HTMLElement;
  if (!isInked) frame.style.cssText = RESET;
  fill(frame.firstElementChild!, root, isInked);
  return frame;
}

/** The same for a `data:` URL. Undefined for any other. */
export function drawUrl(url: string, owner = document, isInked = true): HTMLImageElement | undefined {
  const base64 = /^data:image\/svg\+xml[^,]*;base64,([^#]*)$/.exec(url)?.[1];
  return base64 ? (drawShapes(atob(base64), owner, isInked) as HTMLImageElement | undefined) : undefined;
}

/** Does what `object-fit` and `object-position` do for an image. */
export function placeShapes(frame: HTMLElement, { position, size }: Fit): void {
  const { style } = frame.firstElementChild as SVGElement;
  if (!position) {
    if (style.position) style.cssText = SVG_STYLE;
    return;
  }
  // A percentage is of the room that the picture leaves.
  const offset = (length: string, side: number): string =>
    `calc(${length.replace(/-?[\d.]+%/g, (share) => `(${share} - ${(parseFloat(share) * side) / 100}px)`)})`;
  const [x, y] = position.match(/\w+\(.*?\)(?= |$)|\S+/g)!;
  const sides = `left:${offset(x!, size.width)};top:${offset(y!, size.height)}`;
  style.cssText = `${SVG_STYLE};position:relative;width:${size.width}px;height:${size.height}px;${sides}`;
}

/** An icon whose shapes are in the page, which takes no manifest and no request. Undefined if they have been changed. */
export function inlineSource(svg: Element, url: string, base: Size | undefined): Source | undefined {
  const node = base && drawShapes(withoutInk(svg.outerHTML), svg.ownerDocument);
  const variant = { url, width: Infinity, height: Infinity };
  return (
    node && { base, pick: () => variant, load: async () => ({ node, variant, from: 'markup', place: placeShapes }) }
  );
}
