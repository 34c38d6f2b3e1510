import { APPEARANCES, parseAppearance, type Appearance } from '../../core/appearance/appearance.js';
import { MriError } from '../../core/mri-error.js';
import type { Hint } from '../../core/selection/hint.js';
import { COLOR_SCHEMES, type ColorScheme } from './appearance-sources.js';

const OBJECT_FITS: readonly unknown[] = ['fill', 'contain', 'cover', 'none', 'scale-down'];

export interface RenderOptions {
  src: string;
  /** Empty for decoration. */
  alt: string;
  /** The base size by default. One side alone keeps the aspect ratio. */
  width?: number;
  height?: number;
  /** As on `<img>`. By default the image's own width, or the viewport's where that is less. */
  sizes?: string;
  /** `eager` by default, since this markup is for images that are seen first. */
  loading?: 'eager' | 'lazy';
  fetchpriority?: 'high' | 'low' | 'auto';
  hint?: Hint;
  /** As in CSS. With `cover` and both sides given, only the part of an upload that shows is downloaded. */
  objectFit?: 'fill' | 'contain' | 'cover' | 'none' | 'scale-down';
  /** `false` leaves out the `<picture>` around the child that offers AVIF. */
  avif?: boolean;
  /** Defaults to the image's value in the manifest. */
  monochrome?: boolean;
  appearance?: Appearance | 'auto';
  /** The CSS `color-scheme` where the image stands, which a server cannot see. `light` by default, as in CSS. */
  colorScheme?: ColorScheme;
  crossorigin?: 'anonymous' | 'use-credentials';
  referrerpolicy?: string;
  id?: string;
  class?: string;
  style?: string;
}

export function assertOptions(options: RenderOptions): void {
  const { src, alt, width, height, appearance = 'auto', colorScheme = 'light', objectFit = 'fill' } = options;
  const rules: [holds: boolean, fix: string][] = [
    [typeof alt === 'string', 'needs an "alt". Give "" if it is decoration'],
    [
      appearance === 'auto' || !!parseAppearance(appearance),
      `has the appearance "${appearance}". Give auto or one of ${APPEARANCES.join(', ')}`,
    ],
    [OBJECT_FITS.includes(objectFit), `has the objectFit "${objectFit}". Give one of ${OBJECT_FITS.join(', ')}`],
    [[width, height].every((side) => Number(side ?? 1) > 0), 'needs numbers of pixels as its "width" and "height"'],
    [COLOR_SCHEMES.includes(colorScheme), `has the colorScheme "${colorScheme}". Give "light", "dark" or "light dark"`],
  ];
  for (const [holds, fix] of rules) if (!holds) throw new MriError('bad-option', `${src} ${fix}.`);
}
