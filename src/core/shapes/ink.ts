// Prepares an SVG's shapes to be styled from the page.
import type { Shape } from './parse-svg.js';
import { allShapes } from './read-svg.js';

/** Which colours become the text colour, in a file that does not say `currentColor`: every one, its only one or else black, or none. */
export type Ink = 'all' | 'main' | 'none';

const TEXT_COLOUR = 'currentColor';
const PAINTS = ['fill', 'stroke'];
const SHARED = [...PAINTS, 'stroke-width', 'stroke-linecap', 'stroke-linejoin'];

const isTextColour = (paint = ''): boolean => /^currentcolor$/i.test(paint);
const isColour = (paint = 'none'): boolean => !/^(none|transparent|inherit|currentcolor)$/i.test(paint);
const isOpaque = (paint: string): boolean => /^([a-z]+|#[\da-f]{3}|#[\da-f]{6}|rgb\([\d\s,]*\))$/i.test(paint);
const normalised = (paint: string): string => paint.toLowerCase().replace(/^#0{3}(000)?$/, 'black');

/** The paint of a mask or a clip is never seen, and an animation's `fill` is no paint. */
const visibleShapes = (shape: Shape): Shape[] =>
  /^(mask|clipPath|filter|set|animate)/.test(shape.tag) ? [] : [shape, ...shape.children.flatMap(visibleShapes)];

const isBlackByDefault = ({ tag, attributes, children }: Shape): boolean =>
  !attributes.has('fill') &&
  (/^(svg|g)$/.test(tag) ? children.some(isBlackByDefault) : /^(path|circle|ellipse|rect|poly|use)/.test(tag));

/** False if it would lose a gradient or a colour's own alpha. */
function inkColours(root: Shape, ink: Ink): boolean {
  const shapes = visibleShapes(root);
  const paints = shapes.flatMap(({ attributes }) => PAINTS.flatMap((name) => attributes.get(name) ?? []));
  const written = paints.filter(isColour).map(normalised);
  const colours = new Set(isBlackByDefault(root) ? [...written, 'black'] : written);
  const mode = paints.some((paint) => /currentcolor/i.test(paint)) ? 'none' : ink;
  if (mode === 'all' && !written.every(isOpaque)) return false;
  const isInked = (colour: string): boolean =>
    mode === 'all' || (mode === 'main' && isOpaque(colour) && (colours.size === 1 || colour === 'black'));
  for (const { attributes } of shapes) {
    for (const name of PAINTS) {
      const paint = attributes.get(name);
      if (isColour(paint) && isInked(normalised(paint!))) attributes.set(name, TEXT_COLOUR);
    }
  }
  if (isBlackByDefault(root) && (mode !== 'none' || !written.length)) {
    root.attributes.set('fill', TEXT_COLOUR);
    for (const { tag, attributes } of allShapes(root)) {
      if (tag === 'mask' && !attributes.has('fill')) attributes.set('fill', 'black');
    }
  }
  return true;
}

/** What all the root's children say alike becomes the icon's default, which the page's CSS can override. */
function raiseSharedPaint({ attributes, children }: Shape): void {
  for (const name of SHARED) {
    const value = children[0]?.attributes.get(name);
    if (!value || (PAINTS.includes(name) && isColour(value))) continue;
    if (children.some((child) => child.attributes.get(name) !== value)) continue;
    attributes.set(name, value);
    for (const child of children) child.attributes.delete(name);
  }
}

/** Changes the shapes in place, and changes nothing a second time. Undefined where only a mask can give them the text colour. */
export function asIcon(root: Shape | undefined, ink: Ink): Shape | undefined {
  if (!root || !inkColours(root, ink)) return undefined;
  raiseSharedPaint(root);
  const { attributes: defaults } = root;
  if (isTextColour(defaults.get('stroke')) && !defaults.has('stroke-width')) defaults.set('stroke-width', '1');
  for (const { attributes } of visibleShapes(root)) {
    const width = attributes.get('stroke-width');
    if (width && !width.startsWith('var(')) attributes.set('stroke-width', `var(--mri-stroke-width,${width})`);
    const isTranslucent = ['', 'fill-', 'stroke-'].some((kind) => {
      const opacity = parseFloat(attributes.get(kind + 'opacity') ?? '');
      return opacity > 0 && opacity < 1;
    });
    if (isTranslucent && !attributes.has('color')) attributes.set('color', `var(--mri-secondary,${TEXT_COLOUR})`);
  }
  return root;
}
