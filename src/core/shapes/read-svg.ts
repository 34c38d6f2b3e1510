import { parseSvg, TAGS, type Shape } from './parse-svg.js';
import { safeShapes } from './read-shapes.js';

const MAX_LENGTH = 65_536;
const NOT_DRAWN = /<!--[^]*?-->|<\?xml\s[^>]*>|<!DOCTYPE[^>[]*>|<(title|desc)(?:\s[^<>]*)?>[^<]*<\/\1>/g;

/** These change the look, and mean nothing or something else as attributes. */
const NEEDS_STYLE = /blend|animation|transform|^background/;

export const allShapes = (shape: Shape): Shape[] => [shape, ...shape.children.flatMap(allShapes)];

/** Returns false where a `style` cannot be said in attributes. */
function toPlainAttributes({ attributes }: Shape): boolean {
  const link = attributes.get('xlink:href');
  if (link && !attributes.has('href')) attributes.set('href', link);
  const declarations = [...(attributes.get('style') ?? '').matchAll(/([\w-]+)\s*:\s*([^;!]*[^;!\s])/g)];
  for (const [, name, value] of declarations) attributes.set(name!.toLowerCase(), value!);
  for (const [name, value] of attributes) {
    attributes.set(name, value.replace(/url\(\s*['"]?(#[\w.-]+)['"]?\s*\)/g, 'url($1)'));
  }
  return !declarations.some(([, name]) => NEEDS_STYLE.test(name!));
}

/** The shapes of an SVG file as people save it, or undefined if only an image can show it. */
export function readSvg(text: string): Shape | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const tags = text.replace(NOT_DRAWN, '');
  const root = tags.replace(TAGS, '').trim() ? undefined : parseSvg(tags);
  const shapes = root ? allShapes(root) : [];
  // Inline, a root's transform would move its box.
  if (!root || root.attributes.has('transform') || !shapes.every(toPlainAttributes)) return undefined;
  const [width, height] = ['width', 'height'].map((name) => Number(root.attributes.get(name)?.replace(/px$/, '')));
  if (!root.attributes.has('viewBox') && width && height) root.attributes.set('viewBox', `0 0 ${width} ${height}`);
  const values = shapes.flatMap(({ attributes }) => [...attributes.values()]).join();
  for (const { attributes } of shapes) {
    const id = attributes.get('id');
    if (!id || !(values.includes('#' + id) || values.includes(id + '.'))) attributes.delete('id');
  }
  return safeShapes(root);
}
