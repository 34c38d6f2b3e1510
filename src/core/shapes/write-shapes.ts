import type { Shape } from './read-shapes.js';

type Attributes = Iterable<[name: string, value: string]>;

/** No value that `readShapes` lets through needs escaping. */
export const writeAttributes = (attributes: Attributes): string =>
  [...attributes].map(([name, value]) => ` ${name}="${value.replace(/\s+/g, ' ')}"`).join('');

/** The markup of what is inside a shape. */
export const writeChildren = (
  { children }: Shape,
  attributesOf = (shape: Shape): Attributes => shape.attributes,
): string =>
  children
    .map((child) => {
      const end = child.children.length ? `>${writeChildren(child, attributesOf)}</${child.tag}>` : '/>';
      return `<${child.tag}${writeAttributes(attributesOf(child))}${end}`;
    })
    .join('');
