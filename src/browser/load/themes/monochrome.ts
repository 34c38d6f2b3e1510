import { cssUrl } from '../../../core/helpers/css-url.js';
import { maskStyle, PRINT_RULE } from '../../../core/appearance/mask-style.js';
import { memo } from '../../../core/helpers/memo.js';
import type { Ink } from '../../../core/shapes/ink.js';
import { MriError } from '../../../core/mri-error.js';
import { blobToDataUrl } from '../../net/data-url.js';
import { IMAGE_ACCEPT } from '../../net/image-accept.js';
import { warn } from '../page/warn.js';
import { allowsDataUrls } from '../sources/allows-data-urls.js';
import { openFile, openImage } from '../sources/open-image.js';
import type { Fit, LoadOptions, Picture } from '../sources/source.js';
import { drawShapes, placeShapes } from './draw-shapes.js';
import { svgInUrl } from './svg-in-url.js';

export { inlineSource } from './draw-shapes.js';

/**
 * A mask is fetched apart from an `<img>` of the same URL, and hides all until it is there. A `data:` URL serves both
 * with one request. Where there can be none, the URL stays as it is.
 */
async function localUrl(url: string, options: LoadOptions, file?: Blob): Promise<string> {
  if (url.startsWith('data:') || !(await allowsDataUrls())) return url;
  if (file) return blobToDataUrl(file);
  const response = await fetch(url, {
    signal: options.signal,
    headers: { accept: IMAGE_ACCEPT },
    credentials: options.crossOrigin === 'use-credentials' ? 'include' : 'same-origin',
    referrerPolicy: options.referrerPolicy as ReferrerPolicy,
    priority: options.fetchPriority as RequestPriority,
  }).catch(() => undefined);
  if (!response) return url;
  if (!response.ok) throw new MriError('image-unavailable', `${url} answered ${response.status}.`);
  return (await blobToDataUrl(await response.blob())) + new URL(url).hash;
}

/** Opens a file for `inTextColour`. Shapes stand in for an `<img>` from the start only with `ink`, where nothing needs its size or its pixels. */
export async function openInk(url: string, options: LoadOptions, ink?: Ink, file?: Blob): Promise<HTMLImageElement> {
  const local = await localUrl(url, options, file);
  return (ink && drawShapes(svgInUrl(local), ink)) ?? openImage(local, options);
}

/** Rejects for pixels that the page may not read. */
async function maskUrlOf(node: HTMLElement, { signal }: LoadOptions): Promise<string> {
  if (node.localName === 'canvas') return (node as HTMLCanvasElement).toDataURL();
  const { src } = node as HTMLImageElement;
  return src.startsWith('data:') ? src : (await openFile(src, { crossOrigin: 'anonymous', signal })).src;
}

function place({ style }: HTMLElement, { kind, position = 'center', size }: Fit): void {
  const keyword = { fill: '100% 100%', contain: kind, cover: kind }[kind];
  style.setProperty('mask-size', keyword ?? `${size.width}px ${size.height}px`, 'important');
  style.setProperty('mask-position', position, 'important');
}

const printSheets = new WeakMap<Document, CSSStyleSheet>();

function addPrintRule(owner: Document): void {
  memo(printSheets, owner, () => {
    const sheet = new (owner.defaultView ?? window).CSSStyleSheet();
    sheet.replaceSync(PRINT_RULE);
    if (owner.defaultView) owner.adoptedStyleSheets.push(sheet);
    return sheet;
  });
}

/** Paints a picture's shapes, or else its alpha, in the text colour. That is all CSS, so a change of colour needs no script. */
export async function inTextColour(picture: Picture, options: LoadOptions, ink: Ink): Promise<Picture> {
  addPrintRule(options.ownerDocument ?? document);
  // The server's `<img>` is the page's to keep as it is.
  const isMarkup = picture.node.localName === 'slot';
  const url = isMarkup ? await localUrl(picture.variant.url, options) : ((picture.node as HTMLImageElement).src ?? '');
  const shapes = picture.node.localName === 'data' ? picture.node : drawShapes(svgInUrl(url), ink);
  if (shapes) return { ...picture, node: shapes, place: placeShapes };
  if (ink === 'none') return picture;
  const node = isMarkup ? await openFile(url, options) : picture.node;
  try {
    node.style.cssText += maskStyle(cssUrl(await maskUrlOf(node, options)));
  } catch {
    options.signal?.throwIfAborted();
    const { origin } = new URL(picture.variant.url, location.href);
    const fix = `Have ${origin} send Access-Control-Allow-Origin. Until then its images keep their own colours.`;
    warn(new MriError('image-unavailable', `monochrome cannot read another origin's pixels. ${fix}`));
    return picture;
  }
  return { ...picture, node, place };
}
