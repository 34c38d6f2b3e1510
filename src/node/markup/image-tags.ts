// The tags of one picture, whether a manifest lists it or a handler serves it.
import { thumbHashToAverageRGBA, thumbHashToDataURL } from 'thumbhash';
import type { Size } from '../../core/helpers/size.js';
import { isPlaceholder } from '../../core/manifest/placeholder.js';
import { atWidth } from '../../core/selection/ladder.js';
import { openTag, type Attributes } from './html.js';
import type { RenderOptions } from './render-options.js';

/** The attributes of `<mri-img>`, of its `<img>`, and of the `<source>`s of a `<picture>` around that. */
export interface ImageAttributes {
  host: Attributes;
  img: Attributes;
  sources?: Attributes[];
}

export const POSITION = /object-position\s*:[^;]*/i;

export function boxOf(options: RenderOptions, base: Size): Size {
  const width =
    options.width ?? (options.height ? Math.round((options.height * base.width) / base.height) : base.width);
  return { width, height: options.height ?? atWidth(base, width).height };
}

/** The average colour lies under a ThumbHash, for pages whose CSP forbids `data:` images. */
function backgroundOf(placeholder: string): string {
  if (placeholder.startsWith('#')) return placeholder;
  const hash = Buffer.from(placeholder, 'base64');
  const { r, g, b } = thumbHashToAverageRGBA(hash);
  return `url(${thumbHashToDataURL(hash)}) center/cover rgb(${[r, g, b].map((each) => Math.round(each * 255))})`;
}

const joinStyles = (...parts: unknown[]): string | undefined => parts.filter(Boolean).join(';') || undefined;

/** React and SvelteKit pass attributes on as data, where each that is undefined would cost bytes. */
const defined = (attributes: Attributes): Attributes =>
  Object.fromEntries(Object.entries(attributes).filter(([, value]) => value !== undefined));

/** The last of `files` is for the `<img>`, and any before it for `<source>`s. */
export function imageAttributes(
  options: RenderOptions,
  box: Size,
  files: readonly Attributes[],
  placeholder?: string | null,
): ImageAttributes {
  const { src, alt, loading = 'eager', fetchpriority, crossorigin, referrerpolicy, objectFit } = options;
  const shared = { src, alt, ...box, loading, fetchpriority, crossorigin, referrerpolicy };
  // Under `height: auto`, the box would otherwise take the picture's shape.
  const fit = objectFit && `object-fit:${objectFit};aspect-ratio:${box.width}/${box.height}`;
  // With no script to remove it, it would stay beside a picture that does not fill its box.
  const hasBackground = isPlaceholder(placeholder) && [undefined, 'fill', 'cover'].includes(objectFit);
  const { style, ...own } = files.at(-1)!;
  const host = defined({
    ...shared,
    hint: options.hint,
    monochrome: options.monochrome ? '' : undefined,
    appearance: options.appearance,
    id: options.id,
    class: options.class,
    style: joinStyles(fit, options.style),
  });
  const background = hasBackground && `background:${backgroundOf(placeholder)}`;
  const position = POSITION.exec(options.style ?? '')?.[0];
  const img = defined({ ...shared, ...own, style: joinStyles(style, fit, position, background) });
  return files[1] ? { host, img, sources: files.slice(0, -1).map(defined) } : { host, img };
}

export function imageHtml({ host, img, sources }: ImageAttributes): string {
  const child = openTag('img', img);
  const picture = sources && `<picture>${sources.map((each) => openTag('source', each)).join('')}${child}</picture>`;
  return `${openTag('mri-img', host)}${picture ?? child}</mri-img>`;
}
