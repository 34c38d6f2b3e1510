import { BOX_ATTRIBUTES } from '../../core/box-lengths.js';

export type Text = string | null | undefined;

/** With one of these the host itself has something to say, so it is the image and the picture inside is silent. */
export const ARIA_ATTRIBUTES = [
  'role',
  'title',
  'tabindex',
  'inert',
  ...[
    'hidden',
    'label',
    'labelledby',
    'describedby',
    'description',
    'details',
    'roledescription',
    'current',
    'keyshortcuts',
  ].map((name) => 'aria-' + name),
];

/**
 * As on `<img>`, these are views of their attributes, and hold nothing themselves. They are not declared to Lit, which
 * would read every one of them for each new element.
 */
const REFLECTED = [
  'icon',
  'src',
  'srcset',
  'sizes',
  'alt',
  'hint',
  'width',
  'height',
  'loading',
  'fetchPriority',
  'decoding',
  'crossOrigin',
  'referrerPolicy',
  'effect',
  'monochrome',
  'appearance',
];
export const ATTRIBUTES = new Set([
  ...REFLECTED.map((name) => name.toLowerCase()),
  ...BOX_ATTRIBUTES,
  ...ARIA_ATTRIBUTES,
  'draggable',
  'class',
  'style',
]);

export const keyword = (text: Text): string => text?.trim().toLowerCase() ?? '';

/** The first is the default. */
export function oneOf<T extends string>(text: Text, ...allowed: [T, ...T[]]): T {
  const word = keyword(text) as T;
  return allowed.includes(word) ? word : allowed[0];
}

/** Takes off what a script set before the upgrade, which would hide the accessors. */
export function takeEarlyProperties(element: Element): Record<string, unknown> | undefined {
  let values: Record<string, unknown> | undefined;
  for (const name of REFLECTED) {
    if (!Object.hasOwn(element, name)) continue;
    (values ??= {})[name] = Reflect.get(element, name);
    Reflect.deleteProperty(element, name);
  }
  return values;
}
