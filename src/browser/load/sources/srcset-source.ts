import { MriError } from '../../../core/mri-error.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import { splitSrcset } from '../../../core/selection/srcset.js';
import { roundSize, scaleSize, type Size } from '../../../core/helpers/size.js';
import { withoutLogin } from '../page/page-document.js';
import { warn } from '../page/warn.js';
import type { loadFile } from './load-file.js';
import { naturalSize } from './open-image.js';
import { UNIT, type Source } from './source.js';

interface Candidate {
  readonly url: string;
  readonly value: number;
  readonly unit: string;
}

function parseSrcset(srcset: string, baseUrl: string): Candidate[] {
  return splitSrcset(srcset).flatMap(({ url, descriptor, value, unit }) => {
    if (unit && value > 0) return { url: new URL(url, baseUrl).href, value, unit };
    warn(new MriError('bad-option', `srcset: "${descriptor}" after ${url} must be like 2x or 640w. It is left out.`));
    return [];
  });
}

/**
 * Variants from a `srcset`. Heights, and with `x` widths too, are unknown until one file has loaded. With `w`, the base
 * width is that of `src` if it is listed, else the `width` attribute, else the largest.
 */
export function srcsetSource(srcset: string, src: string, host: Element, load: typeof loadFile): Source {
  const widthAttribute = parseFloat(host.getAttribute('width') ?? '');
  const listed = parseSrcset(srcset, withoutLogin(host.baseURI));
  const byWidth = listed.filter(({ unit }) => unit === 'w');
  const baseWidth = byWidth.length
    ? (byWidth.find(({ url }) => url === src)?.value ??
      (widthAttribute || Math.max(...byWidth.map(({ value }) => value))))
    : 0;
  const densities = new Map(listed.map(({ url, value, unit }) => [url, unit === 'w' ? value / baseWidth : value]));
  const hasBase = densities.has(src) || baseWidth > 0 || [...densities.values()].includes(1);
  if (src && !hasBase) densities.set(src, 1);

  const ranked = (need: Size): (Size & { url: string })[] =>
    rankVariants(
      [...densities].map(([url, density]) => ({ url, ...roundSize(scaleSize(source.base ?? UNIT, density)) })),
      need,
    );

  const source: Source & { base?: Size } = {
    outline: baseWidth ? { width: baseWidth, height: 0 } : undefined,
    pick(need, shown, box) {
      const stretch = !source.base && baseWidth && box.width ? box.width / baseWidth : 1;
      const best = ranked(scaleSize(need, stretch))[0] ?? { url: src, ...UNIT };
      // As on `<img>`, a larger copy is never traded for a smaller one.
      return shown && (shown.url === best.url || shown.width >= best.width) ? shown : best;
    },
    async load(variant, _need, options) {
      if (!variant.url) throw new MriError('image-unavailable', `The srcset "${srcset}" has no file. Check its URLs.`);
      const others = (): ReturnType<typeof ranked> => ranked(variant);
      const picture = await load({ url: src || variant.url, variant, need: variant, others }, options);
      const { url } = picture.variant;
      const size = naturalSize(picture.node as HTMLImageElement);
      source.base ??= roundSize(scaleSize(size, baseWidth ? baseWidth / size.width : 1 / (densities.get(url) ?? 1)));
      return { ...picture, variant: { url, ...size } };
    },
  };
  return source;
}
