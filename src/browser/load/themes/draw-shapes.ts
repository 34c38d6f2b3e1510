import { memo } from '../../../core/helpers/memo.js';
import type { Size } from '../../../core/helpers/size.js';
import { asIcon, type Ink } from '../../../core/shapes/ink.js';
import { readSvg } from '../../../core/shapes/read-svg.js';
import { buildSvg, takePaint } from '../../icon/build-svg.js';
import type { Fit, Source } from '../sources/source.js';

const ICON_STYLE =
  'color:var(--mri-ink,currentColor);forced-color-adjust:none;forced-color-adjust:preserve-parent-color;' +
  'print-color-adjust:exact;direction:ltr;overflow:inherit;pointer-events:none';
/** It undoes what shapes would inherit from the page, and an image does not. */
const IMAGE_STYLE =
  'color:#000;fill:#000;stroke:none;stroke-width:1;forced-color-adjust:none;direction:ltr;' +
  'fill-rule:nonzero;fill-opacity:1;stroke-opacity:1;stroke-dasharray:none;stroke-linecap:butt;stroke-linejoin:miter';
const SVG_STYLE = 'display:block;width:100%;height:100%;overflow:inherit;pointer-events:none;';

const MAX_DRAWINGS = 2048;

/** A page may have one icon many times, and a clone shares its parsed style. */
const frames = new Map<string, HTMLElement | null>();

function draw(text: string, ink: Ink | undefined): HTMLElement | null {
  const root = ink ? asIcon(readSvg(text), ink) : readSvg(text);
  if (!root) return null;
  // This tag has no style or meaning of its own, may take the role of an image, and tells shapes from other pictures.
  const frame = document.createElement('data');
  frame.style.cssText = ink ? ICON_STYLE : IMAGE_STYLE;
  if (ink) frame.dataset.paint = takePaint(root);
  const svg = frame.appendChild(buildSvg(root));
  svg.style.cssText = SVG_STYLE;
  svg.setAttribute('aria-hidden', 'true');
  return frame;
}

/**
 * A frame with an SVG file's shapes, or undefined if it has more than shapes. A browser gives each SVG image a document
 * of its own, which takes many times as long. With `ink` they are an icon that the page may style, and without they look as the image would.
 */
export function drawShapes(text: string | undefined, ink?: Ink): HTMLImageElement | undefined {
  if (frames.size > MAX_DRAWINGS) frames.clear();
  const frame = text ? memo(frames, ink + text, () => draw(text, ink)) : null;
  return frame?.cloneNode(true) as HTMLImageElement | undefined;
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
  const node = base && drawShapes(svg.outerHTML, 'none');
  const variant = { url, width: Infinity, height: Infinity };
  return (
    node && { base, pick: () => variant, load: async () => ({ node, variant, from: 'markup', place: placeShapes }) }
  );
}
