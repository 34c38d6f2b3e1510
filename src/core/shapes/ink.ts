import type { Shape } from './read-shapes.js';

const adjustable = (width: string): string => `var(--mri-stroke-width,${width})`;

/** What the root would otherwise inherit from the page, and an image does not. */
const ROOT_DEFAULTS: [string, string][] = [
  ['fill', 'black'],
  ['stroke', 'none'],
  ['stroke-width', '1'],
];

/** A shape's attributes, for drawing it inline in the text colour. The root takes its size from its box. */
export function inkedAttributes({ tag, attributes }: Shape): [name: string, value: string][] {
  const own = tag === 'svg' ? [...new Map([...ROOT_DEFAULTS, ...attributes])] : [...attributes];
  return own
    .filter(([name]) => tag !== 'svg' || !['width', 'height'].includes(name))
    .map(([name, value]) => {
      if (name === 'stroke-width') return [name, adjustable(value)];
      return [name, ['fill', 'stroke'].includes(name) && value.toLowerCase() !== 'none' ? 'currentColor' : value];
    });
}

/** Markup that was written from inked attributes, as `readShapes` takes it. */
export const withoutInk = (markup: string): string => markup.replace(/var\(--mri-stroke-width,([^)]*)\)/g, '$1');
