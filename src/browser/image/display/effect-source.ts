import { MriError } from '../../../core/mri-error.js';
import type { Size } from '../../../core/helpers/size.js';
import { warn } from '../../load/page/warn.js';
import type { Picture, Source } from '../../load/sources/source.js';
import { tinted } from '../multi-resolution/effects.js';
import { redraw, type Bitmap } from '../pixels/bitmap.js';
import { toCanvas } from '../pixels/to-canvas.js';

/** As CSS filters these keep an animation running, and need no CORS. */
const FILTERS = new Map([
  ['disabled', 'grayscale(1) contrast(0.5) opacity(0.5)'],
  ['greyscale', 'grayscale(1)'],
  ['grayscale', 'grayscale(1)'],
  ['lightened', 'contrast(0.33333) brightness(1.5)'],
  ['none', 'none'],
]);

type Effect = (picture: Picture, need: Size) => Promise<HTMLElement>;

function parseEffect(text: string): Effect | undefined {
  const filter = FILTERS.get(text);
  if (filter) {
    return async ({ node }) => {
      node.style.filter = filter;
      return node;
    };
  }
  const [, color = '', amount = '0.5'] = /^tinted\s*\((.+?)(?:,\s*(0?\.\d+|[01](?:\.0*)?)\s*)?\)$/.exec(text) ?? [];
  if (!CSS.supports('color', color)) return undefined;
  return async ({ node, variant }, need) => {
    const pixels = (node.localName === 'slot' ? node.ownerDocument.createElement('img') : node) as Bitmap;
    if (node.localName === 'slot') await Object.assign(pixels as HTMLImageElement, { src: variant.url }).decode();
    const bitmap = variant.width < Infinity ? pixels : redraw(pixels, need).canvas;
    return toCanvas((await tinted(color.trim(), Number(amount))(bitmap, { scale: 1 })) as Bitmap);
  };
}

/** What `effect="…"` shows. An unknown effect is reported, and the image is shown as it is. */
export function effectSource(source: Source, text: string): Source {
  const effect = parseEffect(text);
  if (!effect) {
    warn(
      new MriError(
        'bad-option',
        `effect="${text}" is unknown. Use disabled, greyscale, lightened or tinted(<colour>).`,
      ),
    );
    return source;
  }
  const isRaster = !FILTERS.has(text);
  return {
    get base() {
      return source.base;
    },
    outline: source.outline,
    watch: source.watch,
    refresh: source.refresh,
    detail: source.detail,
    pick(need, shown, box) {
      const variant = source.pick(need, shown, box);
      // A vector drawn into a canvas has a size, and must be drawn again when that changes.
      return isRaster && variant.width === Infinity ? { url: '', ...need } : variant;
    },
    async load(variant, need, options) {
      const picture = await source.load(
        isRaster && !variant.url ? source.pick(need, undefined, need) : variant,
        need,
        options,
      );
      return { ...picture, node: await effect(picture, need) };
    },
  };
}
