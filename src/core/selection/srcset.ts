import type { ManifestImage } from '../manifest/manifest.js';

/** An image's variants as a `srcset` with widths. That has no choice of formats, so by default it has none in AVIF. */
export function srcsetOf({ variants, width }: ManifestImage, withAvif = false): string {
  const urls = new Map<number, string>();
  const largest = Math.max(0, ...variants.map((variant) => (variant.width < Infinity ? variant.width : 0)));
  for (const variant of variants) {
    const descriptor = variant.width < Infinity ? variant.width : Math.max(largest * 2, width);
    if ((withAvif || variant.format !== 'avif') && !urls.has(descriptor)) urls.set(descriptor, variant.url);
  }
  return [...urls].map(([descriptor, url]) => `${url.replace(/,$/, '%2C')} ${descriptor}w`).join(', ');
}

/** As in HTML, a URL runs to the next space and may hold commas. A descriptor that is not understood has no unit. */
export function splitSrcset(srcset: string): { url: string; descriptor?: string; value: number; unit?: string }[] {
  return [...srcset.matchAll(/([^\s,]\S*?)(?:,+(?:\s|$)|\s([^,]*)|$)/g)].map(([, url, descriptor]) => {
    const [, value, unit] = /^(\d*\.?\d+)([wx])$/i.exec(descriptor?.trim() || '1x') ?? [];
    return { url: url!, descriptor, value: Number(value), unit: unit?.toLowerCase() };
  });
}
