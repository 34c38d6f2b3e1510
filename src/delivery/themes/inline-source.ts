import type { Size } from '../../core/helpers/size.js';
import { withoutInk } from '../../core/shapes/ink.js';
import type { Source } from '../sources/source.js';
import { drawShapes, placeShapes } from './draw-shapes.js';

/** An icon whose shapes are in the page, which takes no manifest and no request. Undefined if they have been changed. */
export function inlineSource(svg: Element, url: string, base: Size | undefined): Source | undefined {
  const node = base && drawShapes(withoutInk(svg.outerHTML), svg.ownerDocument);
  const variant = { url, width: Infinity, height: Infinity };
  return (
    node && { base, pick: () => variant, load: async () => ({ node, variant, from: 'markup', place: placeShapes }) }
  );
}
