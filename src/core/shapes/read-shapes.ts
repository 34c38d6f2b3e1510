// A file may be a stranger's, and this is all that stands between it and a page.
import { parseSvg, type Shape } from './parse-svg.js';

const TAG =
  /^(svg|g|path|circle|ellipse|rect|line|polyline|polygon|defs|use|symbol|marker|pattern|(linear|radial)Gradient|stop|clipPath|mask|filter|fe(?!Image)\w+|set|discard|animate(Transform|Motion)?|mpath)$/i;

/** Of the names with a hyphen, only SVG's own pass, since frameworks run others as code. */
const NAME =
  /^(?!on|is$|style|class|slot|part|name|role|tabindex|auto|focus|cursor|version|xml)([a-z]+\d?|(fill|stroke|stop|flood|lighting|color|clip|mask|marker|paint|transform|vector|shape)-[a-z-]+)$/i;

/** With no quotes, escapes or entities, only these functions could name a file. */
const UNSAFE_VALUE = /[^\w \t\n\r.,;:%#()+*/-]|url\((?!#)|(image|src)[\w-]*\(/i;

/** Takes off the attributes that draw nothing. False if something is left that could run a script or fetch a file. */
function makeSafe({ tag, attributes, children }: Shape): boolean {
  for (const [name, value] of attributes) {
    const leadsOut = /^href$/i.test(name) && value[0] !== '#';
    const animatesOther = /^attributeName$/i.test(name) && (!NAME.test(value) || /href/i.test(value));
    if (!NAME.test(name)) attributes.delete(name);
    else if (leadsOut || animatesOther || UNSAFE_VALUE.test(value)) return false;
  }
  return TAG.test(tag) && children.every(makeSafe);
}

/** Undefined if it holds more than shapes, their paint and their animation. Without a `viewBox` it could not be scaled. */
export const safeShapes = (root: Shape | undefined): Shape | undefined =>
  root?.attributes.has('viewBox') && makeSafe(root) ? root : undefined;

/** For an SVG that we have written. `readSvg()` takes one as people save it. */
export const readShapes = (text: string): Shape | undefined => safeShapes(parseSvg(text));
