import { MriError } from '../../core/mri-error.js';
import { settleOptions } from '../build/options.js';
import { readPresets, type Preset } from './presets.js';

export interface ImageHandlerOptions {
  /** A folder, `s3://bucket/prefix`, or the http(s) URL of a folder. It is never changed. */
  source: string;
  /** The URL path at which the folder is served, such as `/uploads/`. `/` by default. */
  base?: string;
  /** A folder or `s3://bucket/prefix` for the variants, outside `source`. By default it is the folder that a build and `mri-img site` use. */
  cache?: string;
  /** In a folder, the least recently used variants are dropped above this. 1 GB by default. */
  maxCacheBytes?: number;
  /** Larger pictures are refused, with all their frames counted. 210 million by default. */
  maxPixels?: number;
  /** How many variants may wait to be made before the answer is 503. 100 by default. */
  maxQueue?: number;
  /** For how many seconds a CDN or a browser may use an answer without asking. By default a CDN may for one. */
  maxAge?: number;
  /**
   * Marks answers as one user's, for all pictures or for those whose path below `base` passes the test. `false` says that the
   * pictures are the same for everybody, so a CDN may also share its answers to requests with cookies.
   */
  private?: boolean | ((name: string) => boolean);
  /** `false` makes no AVIF. */
  avif?: boolean;
  /** From 1 to 100. By default each file gets the quality that its picture needs. */
  quality?: number;
  /** Exact sizes, by the name that `?mri-preset=` gives. */
  presets?: Record<string, Preset>;
}

interface Settings extends Required<
  Pick<ImageHandlerOptions, 'maxCacheBytes' | 'maxPixels' | 'maxQueue' | 'maxAge' | 'avif'>
> {
  readonly quality?: number;
  /** `base`, as a browser spells it, and with a slash at its end. */
  readonly prefix: string;
  readonly presets: ReadonlyMap<string, Required<Preset>>;
}

export function settle(options: ImageHandlerOptions): Settings {
  const { source, base = '/', maxCacheBytes = 1e9, maxQueue = 100, maxAge = 0, ...others } = { ...options };
  const { avif, quality, maxPixels } = settleOptions({
    source,
    out: source,
    maxPixels: others.maxPixels,
    avif: others.avif,
    quality: others.quality,
  });
  for (const [name, value] of Object.entries({ maxCacheBytes, maxQueue, maxAge })) {
    if (!Number.isInteger(value) || value < 0) {
      throw new MriError('bad-option', `"${name}" is ${value}, but must be a whole number.`);
    }
  }
  if (!/^\/(?!\/)[^?#]*$/.test(base)) {
    throw new MriError('bad-option', `"base" is "${base}", but must be a path such as /uploads/.`);
  }
  const prefix = new URL(base.replace(/\/?$/, '/'), 'http://localhost').pathname;
  return { avif, quality, maxPixels, maxCacheBytes, maxQueue, maxAge, prefix, presets: readPresets(others.presets) };
}
