import type { CacheUsage } from '../../core/protocol.js';
import type { Size } from '../../core/size.js';

export interface PrefetchProgress {
  /** One for each image at each size. */
  readonly total: number;
  /** Failures included. */
  readonly done: number;
  /** Of the variants now pinned, whether they had to be downloaded or not. */
  readonly bytes: number;
  readonly failed: readonly { readonly url: string; readonly reason: string }[];
}

export interface PrefetchOptions {
  /** Sizes in CSS pixels, or widths alone. Each image's base size by default. */
  sizes?: readonly (number | Size)[];
  /** This device's by default. */
  scale?: number | readonly number[];
  onProgress?: (progress: PrefetchProgress) => void;
  signal?: AbortSignal;
}

export type PrefetchTarget = string | readonly string[] | { readonly manifest: string };

/** Downloads variants into the worker's cache and pins them there. Rejects if there is no worker, or on abort. */
export const prefetch = async (target: PrefetchTarget, options: PrefetchOptions = {}): Promise<PrefetchProgress> =>
  (await import('./cache-control.js')).prefetch(target, options);

export const cacheUsage = async (): Promise<CacheUsage> => (await import('./cache-control.js')).cacheUsage();

/** Removes every stored variant, pinned or not. */
export const clearCache = async (): Promise<void> => (await import('./cache-control.js')).clearCache();
