/** An SVG element with nothing in it but geometry and paint. The root is the `<svg>`. */
export interface Shape {
  readonly tag: string;
  readonly attributes: Map<string, string>;
  readonly children: Shape[];
}

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

const MAX_LENGTH = 65_536;
const MAX_DEPTH = 16;

const INNER_TAGS = ['g', 'path', 'circle', 'ellipse', 'rect', 'line', 'polyline', 'polygon'];
const NUMBERS = /^[\d\s.,e+-]+(px)?$/;

const rule = (names: string, values: RegExp): [string, RegExp][] => names.split(' ').map((name) => [name, values]);

const PAINT = [
  // A colour with an alpha of its own would lose it.
  ...rule('fill stroke', /^(none|currentcolor|black|white|#[\da-f]{3}|#[\da-f]{6})$/i),
  ...rule('fill-rule clip-rule stroke-linecap stroke-linejoin', /^[a-z]+$/),
  ...rule('opacity fill-opacity stroke-opacity', NUMBERS),
  ...rule('stroke-width stroke-miterlimit stroke-dasharray stroke-dashoffset', NUMBERS),
];
const ON_ROOT = new Map([
  ...PAINT,
  ...rule('viewBox', NUMBERS),
  ...rule('width height', /^[\w.%]+$/),
  ...rule('preserveAspectRatio', /^[a-z ]+$/i),
]);
const ON_INNER = new Map([
  ...PAINT,
  ...rule('x y width height x1 y1 x2 y2 cx cy r rx ry points pathLength', NUMBERS),
  ...rule('d', /^[\d\s.,e+\-mzlhvcsqta]*$/i),
  ...rule('transform', /^[\s,]*((matrix|translate|scale|rotate|skew[XY]) ?\([\d\s.,e+-]*\)[\s,]*)*$/),
]);
/** With no style sheet, link or script, these draw nothing. */
const IDLE = /^(id|class|role|focusable|version|xml:space|(xmlns:|data-|aria-)[\w-]+)$/;

const BLANK = /\s+|<!--[^]*?-->|<\?xml\s[^>]*>|<!DOCTYPE[^>[]*>|<(title|desc)(?:\s[^<>]*)?>[^<]*<\/\1>/y;
const TAG = /<(\/?)(\w+)((?:\s+[\w:-]+=(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/y;
const ATTRIBUTE = /([\w:-]+)=(?:"([^"]*)"|'([^']*)')/g;

function readAttributes(text: string, allowed: ReadonlyMap<string, RegExp>): Shape['attributes'] | undefined {
  const attributes = new Map<string, string>();
  for (const [, name, quoted, value = quoted!] of text.matchAll(ATTRIBUTE)) {
    if (allowed.get(name!)?.test(value)) attributes.set(name!, value);
    else if (!IDLE.test(name!) && !(name === 'xmlns' && value === SVG_NAMESPACE)) return undefined;
  }
  return attributes;
}

/**
 * The shapes of an SVG file, or undefined if it holds anything else. The file may be a stranger's, so this is all that
 * stands between it and a page: whatever is not listed above is refused.
 */
export function readShapes(text: string): Shape | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const open: Shape[] = [];
  let root: Shape | undefined;
  for (let at = 0; at < text.length;) {
    BLANK.lastIndex = TAG.lastIndex = at;
    if (BLANK.test(text)) {
      at = BLANK.lastIndex;
      continue;
    }
    const [, closes, tag, written, isEmpty] = TAG.exec(text) ?? [];
    if (!tag) return undefined;
    at = TAG.lastIndex;
    if (closes) {
      if (open.pop()?.tag !== tag) return undefined;
      continue;
    }
    const parent = open.at(-1);
    const isInPlace = parent ? INNER_TAGS.includes(tag) && open.length < MAX_DEPTH : tag === 'svg' && !root;
    const attributes = readAttributes(written!, parent ? ON_INNER : ON_ROOT);
    if (!isInPlace || !attributes) return undefined;
    const shape: Shape = { tag, attributes, children: [] };
    parent?.children.push(shape);
    root ??= shape;
    if (!isEmpty) open.push(shape);
  }
  // With no `viewBox`, an image is stretched, and inline SVG is cropped.
  return !open.length && root?.attributes.has('viewBox') ? root : undefined;
}
