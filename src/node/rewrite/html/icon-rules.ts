import type { Shape } from '../../../core/shapes/parse-svg.js';
import { MARKUP_ATTRIBUTE } from './marks.js';

const WAITING = 'mri-img:not(:defined)';
const SVG = `svg[${MARKUP_ATTRIBUTE}]`;

const BOX =
  `${WAITING}[icon]:not([hidden]){display:inline-grid;grid-template:100%/100%;flex:none;width:fit-content;height:fit-content;overflow:clip}` +
  `${WAITING}[icon]>${SVG}{min-width:100%;max-width:100%;min-height:100%;max-height:100%;overflow:inherit}`;

/** Until the script has run, these put each icon's default paint on its element, where the page's own rules win over it. */
export function iconRules(icons: readonly Shape[]): string {
  const rules = icons
    .flatMap(({ attributes }) => [...attributes])
    .filter(([name, value]) => /^(fill|stroke)/.test(name) && /^([\w#.-]+|var\([\w,.-]+\))$/.test(value))
    .map(([name, value]) => {
      const svg = `${SVG}[${name}="${value}"]`;
      return `${WAITING}:has(>${svg}){${name}:${value}}${WAITING}>${svg}{${name}:inherit!important}`;
    });
  return icons.length ? BOX + [...new Set(rules)].join('') : '';
}
