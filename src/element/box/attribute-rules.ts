import type { Size } from '../../core/size.js';

export const BOX_ATTRIBUTES = ['width', 'height', 'align', 'border', 'hspace', 'vspace'];

/** As in HTML, `48`, `48px` and `50%` count, and anything else is as if absent. */
export function toLength(attribute: string | null): string {
  const [, number, percent] = /^\s*(\d+\.?\d*)(%?)/.exec(attribute ?? '') ?? [];
  return number ? parseFloat(number) + (percent || 'px') : '';
}

/** What `width` and `height` say together, if both are in pixels. */
export function attributeSize(host: Element): Size | undefined {
  const [width, height] = [toLength(host.getAttribute('width')), toLength(host.getAttribute('height'))];
  if (!width.endsWith('px') || !height.endsWith('px')) return undefined;
  return { width: parseFloat(width), height: parseFloat(height) };
}

/** The declarations that HTML's rendering rules give an `<img>` for its attributes. Any rule of the page's wins over them. */
export function attributeRules(host: Element): string {
  const length = (name: string): string => toLength(host.getAttribute(name));
  const size = attributeSize(host);
  const [, float, vertical] = /^(?:(left|right)|(top|middle|bottom))$/i.exec(host.getAttribute('align') ?? '') ?? [];
  const border = length('border');
  const declarations = {
    width: length('width'),
    height: length('height'),
    'aspect-ratio': size && `auto ${size.width}/${size.height}`,
    'margin-inline': length('hspace'),
    'margin-block': length('vspace'),
    border: border && border + ' solid',
    float,
    'vertical-align': vertical,
  };
  return Object.entries(declarations)
    .map(([name, value]) => (value ? `${name}:${value};` : ''))
    .join('');
}
