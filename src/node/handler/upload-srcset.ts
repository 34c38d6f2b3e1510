import type { Size } from '../../core/helpers/size.js';
import { handlerVariantUrl, UNLISTED_WIDTHS } from '../../core/manifest/unlisted.js';
import { CROP_PARAMETER, cropFor, croppedRatio } from '../../core/selection/crop.js';
import { croppedSize } from './sizes.js';

const [NARROWEST_SCREEN, MAX_DENSITY] = [320, 3];

/** The widths in device pixels that `sizes` can come to. A unit that we do not know may mean any. */
function rangeOf(sizes: string): [least: number, most: number] {
  const ranges = sizes.split(',').map((size): [number, number] => {
    const [, number, unit] = /(?:^|[\s)])([\d.]+)(px|vw)\s*$/.exec(size) ?? [];
    const length = Number(number);
    if (unit === 'px') return [length, length * MAX_DENSITY];
    if (!unit) return [0, Infinity];
    const widestScreen = Number(/^\s*\(max-width:\s*([\d.]+)px\)\s*\S+\s*$/.exec(size)?.[1] ?? Infinity);
    return [(length * NARROWEST_SCREEN) / 100, (length * widestScreen * MAX_DENSITY) / 100];
  });
  return [Math.min(...ranges.map(([least]) => least)), Math.max(...ranges.map(([, most]) => most))];
}

/**
 * The handler's steps that a box may need, under the URLs that the element would ask for. `sizes` is the box's width, so
 * each step is described by how wide a box it fills. `fit` is `crop` where the box shows the middle of the picture.
 */
export function uploadSrcset(url: string, base: Size, box: Size, sizes: string, fit?: 'cover' | 'crop'): string {
  const [own, boxRatio] = [base.width / base.height, box.width / box.height];
  const crop = cropFor(boxRatio);
  const ratio = fit === 'crop' ? croppedRatio(crop, own) : own;
  const share = fit ? Math.min(1, boxRatio / ratio) : 1;
  const fullWidth = croppedSize(base, ratio).width;
  const [least, most] = rangeOf(sizes);
  const [path = '', query] = url.split(/\?(.*)/s);
  const more = [query, ratio !== own && `${CROP_PARAMETER}=${crop}`];
  const candidates: string[] = [];
  for (const step of UNLISTED_WIDTHS) {
    const fills = Math.max(1, Math.round(Math.min(step, fullWidth) * share));
    const isLast = step >= fullWidth || fills >= most || step === UNLISTED_WIDTHS.at(-1);
    const href = [handlerVariantUrl(path, step), ...more].filter(Boolean).join('&').replace(/,$/, '%2C');
    if (fills >= least * 0.99 || isLast) candidates.push(`${href} ${fills}w`);
    if (isLast) break;
  }
  return candidates.join(', ');
}
