import { MriError } from '../../../core/mri-error.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import { splitSrcset } from '../../../core/selection/srcset.js';
import { roundSize, scaleSize, type Size } from '../../../core/helpers/size.js';
import { warn } from '../page/warn.js';
import { openAgain, unreachable } from './network-failure.js';
import { naturalSize, openFile } from './open-image.js';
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
export function srcsetSource(srcset: string, src: string, widthAttribute: number, baseUrl: string): Source {
  const listed = parseSrcset(srcset, baseUrl);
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
      for (const url of new Set([...ranked(variant).map((each) => each.url), src])) {
        if (!url || url === options.shown?.url) break;
        const node = await openFile(url, options)
          .catch(() => openAgain(url, src || baseUrl, options))
          .catch(() => Promise.reject(unreachable(url)));
        if (!node) continue;
        const size = naturalSize(node);
        source.base ??= roundSize(scaleSize(size, baseWidth ? baseWidth / size.width : 1 / (densities.get(url) ?? 1)));
        return {
          node,
          variant: { url, ...size },
          from: 'network',
          standIn: url === variant.url ? undefined : 'unknown',
        };
      }
      throw new MriError('image-unavailable', `No file of srcset "${srcset}" loaded. Check its URLs.`);
    },
  };
  return source;
}
