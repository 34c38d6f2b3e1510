import { BOX_ATTRIBUTES, toLength } from './box-lengths.js';
import { parseSize, type Size } from './helpers/size.js';

/** The base size as `WxH`, which `mri-img html` writes so that the box need not wait for the manifest. */
export const SIZE_ATTRIBUTE = 'data-mri-size';

export const writtenSize = (host: Host): Size | undefined => parseSize(host.getAttribute(SIZE_ATTRIBUTE));

export interface BoxAttributes {
  /** The declarations that HTML's rendering rules give an `<img>` for them. Any rule of the page's wins over these. */
  readonly rules: string;
  readonly width: string;
  /** What `width` and `height` say together, if both are in pixels. */
  readonly size?: Size;
}

interface Host {
  getAttribute(name: string): string | null;
}

let latest: { readonly key: string; readonly attributes: BoxAttributes } | undefined;

/** Neighbours mostly have the same attributes, and then share one result. */
export function readBoxAttributes(host: Host): BoxAttributes {
  const key = JSON.stringify(BOX_ATTRIBUTES.map((name) => host.getAttribute(name)));
  if (latest?.key !== key) latest = { key, attributes: parseBoxAttributes(host) };
  return latest.attributes;
}

function parseBoxAttributes(host: Host): BoxAttributes {
  const length = (name: string): string => toLength(host.getAttribute(name));
  const [width, height, border] = [length('width'), length('height'), length('border')];
  const isSized = width.endsWith('px') && height.endsWith('px');
  const size = isSized ? { width: parseFloat(width), height: parseFloat(height) } : undefined;
  const align = host.getAttribute('align')?.toLowerCase() ?? '';
  const declarations = {
    width,
    height,
    'aspect-ratio': size && `auto ${size.width}/${size.height}`,
    'margin-inline': length('hspace'),
    'margin-block': length('vspace'),
    border: border && border + ' solid',
    float: ['left', 'right'].includes(align) ? align : '',
    'vertical-align': ['top', 'middle', 'bottom'].includes(align) ? align : '',
  };
  const rules = Object.entries(declarations).map(([name, value]) => (value ? `${name}:${value};` : ''));
  return { rules: rules.join(''), width, size };
}
