import type { Appearance } from '../../../core/appearance/appearance.js';
import type { Size } from '../../../core/helpers/size.js';

export interface PrefetchProgress {
  /** One for each image at each size, in each appearance that it has artwork for. */
  readonly total: number;
  /** Failures included. */
  readonly done: number;
  /** Of the variants now pinned, whether they had to be downloaded or not. */
  readonly bytes: number;
  readonly failed: readonly { readonly url: string; readonly reason: string }[];
}

export interface GroupOptions {
  /** A name of your choice for some prefetched images, such as those of one section. */
  group?: string;
}

export interface PrefetchOptions extends GroupOptions {
  /** Sizes in CSS pixels, or widths alone. Each image's base size by default. */
  sizes?: readonly (number | Size)[];
  /** How the images lie in those of `sizes` that have a height. `fill` by default. */
  objectFit?: 'fill' | 'contain' | 'cover' | 'none' | 'scale-down';
  /** This device's by default. */
  scale?: number | readonly number[];
  /** The page's at this moment by default. */
  appearance?: Appearance | 'auto' | readonly (Appearance | 'auto')[];
  onProgress?: (progress: PrefetchProgress) => void;
  signal?: AbortSignal;
}

export type PrefetchTarget = string | readonly string[] | { readonly manifest: string };
