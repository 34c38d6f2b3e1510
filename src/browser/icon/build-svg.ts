import { SVG_NAMESPACE, type Shape } from '../../core/shapes/parse-svg.js';

/** Builds each element itself, so that a file never becomes markup. */
export function buildSvg({ tag, attributes, children }: Shape): SVGElement {
  const node = document.createElementNS(SVG_NAMESPACE, tag);
  for (const [name, value] of attributes) node.setAttribute(name, value);
  node.append(...children.map(buildSvg));
  return node;
}

/** Takes the paint off a root, as declarations for the host. There a page's rules win over it, as they would on an inline `<svg>`. */
export function takePaint({ attributes }: Shape): string {
  let paint = 'overflow:clip;';
  for (const [name, value] of attributes) {
    const isPaint = /^(fill|stroke|overflow)/.test(name) && !/;|url/i.test(value);
    if (isPaint) paint += `${name}:${value};`;
    if (isPaint || name === 'width' || name === 'height') attributes.delete(name);
  }
  return paint;
}
