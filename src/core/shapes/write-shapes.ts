import { SVG_NAMESPACE, type Shape } from './parse-svg.js';

/** No value that `safeShapes` lets through needs escaping. */
export const writeAttributes = (attributes: Iterable<[name: string, value: string]>): string =>
  [...attributes].map(([name, value]) => ` ${name}="${value.replace(/\s+/g, ' ')}"`).join('');

/** The `<svg>` tag of a file, which the icons of a set mostly share. */
export const writeHead = ({ attributes }: Shape): string =>
  `<svg xmlns="${SVG_NAMESPACE}"${writeAttributes(attributes)}>`;

/** The markup of what is inside a shape. */
export const writeChildren = ({ children }: Shape): string =>
  children
    .map((child) => {
      const end = child.children.length ? `>${writeChildren(child)}</${child.tag}>` : '/>';
      return `<${child.tag}${writeAttributes(child.attributes)}${end}`;
    })
    .join('');

export const writeSvg = (root: Shape): string => `${writeHead(root)}${writeChildren(root)}</svg>`;
