import type { Shape } from '../../core/shapes/parse-svg.js';
import { allShapes } from '../../core/shapes/read-svg.js';
import { writeAttributes, writeChildren } from '../../core/shapes/write-shapes.js';
import { attributesText, type Attributes } from './html.js';

/** As in `begin="0s; other.end"`. */
const IN_TIMES = /(?<=^|;)\s*(?=[a-z_][\w-]*\.|\w+\.(begin|end))/gi;
/** Where ids begin in the attributes that do not write them in `url()`. */
const BEFORE_IDS = new Map(Object.entries({ id: /^/, href: /(?<=^#)/, begin: IN_TIMES, end: IN_TIMES }));

/** In a page, ids are shared with every other icon and with the page's own elements. */
function renameIds(root: Shape, prefix: string): void {
  for (const { attributes } of allShapes(root)) {
    for (const [name, value] of attributes) {
      attributes.set(name, value.replace(BEFORE_IDS.get(name) ?? /(?<=url\(#)/g, prefix));
    }
  }
}

/** Changes `root`. `marks` is the text of further attributes, and `serial` a number that no other icon in the page has. */
export function inlineSvg(root: Shape, marks: string, size: Attributes, serial: number): string {
  renameIds(root, `mri${serial}_`);
  const own = [...root.attributes].filter(([name]) => name !== 'width' && name !== 'height');
  return `<svg${marks}${attributesText(size)}${writeAttributes(own)}>${writeChildren(root)}</svg>`;
}

/** 1em high unless a side is given. The other side follows from the `viewBox`. */
export function iconSize({ attributes }: Shape, width?: string | number, height?: string | number): Attributes {
  if (width ?? height) return { width, height };
  const [, , across = 1, down = 1] = attributes
    .get('viewBox')!
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  return { width: `${+(across / down).toFixed(4)}em`, height: '1em' };
}
