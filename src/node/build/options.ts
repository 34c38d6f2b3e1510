import { MriError } from '../../core/mri-error.js';

export interface BuildProgress {
  readonly done: number;
  readonly total: number;
  /** An estimate, from the first picture that has been encoded on. */
  readonly secondsLeft?: number;
}

export interface BuildOptions {
  /** The folder of images, or an Iconify set's JSON file. It is never changed. */
  source: string;
  out: string;
  /** Builds a set of named icons, such as `ui` for `<mri-img icon="ui:save">`. */
  prefix?: string;
  /** With `prefix`, also writes `index.html`, a page to search the set. */
  catalogue?: boolean;
  /** Among size folders, the size in pixels that is the base. The smallest by default. */
  base?: number;
  /** Further ways of naming variants, such as `-{scale}x`, `_{size}px`, `dpi{percent}/` or `-retina=2`. */
  schemes?: readonly string[];
  /** `false` leaves only `schemes` to group files by their names. */
  builtInSchemes?: boolean;
  /** Globs of files and folders to leave out, relative to `source`. One with no slash matches at any depth. */
  exclude?: readonly string[];
  /** Globs, as for `exclude`, of images whose alpha is to be painted in the text colour. */
  monochrome?: readonly string[];
  /** Groups dark and high-contrast files with their plain sibling. */
  appearances?: boolean;
  /** Gives each master above 4,096 px a Deep Zoom pyramid, in place of its largest steps. */
  tiles?: boolean;
  /** Adds the scales that a supplied set lacks, and rasterises SVG masters. */
  fill?: boolean;
  /** `false` writes no AVIF. */
  avif?: boolean;
  /** From 1 to 100, as JPEG and WebP count it. By default each file gets the quality that its picture needs. */
  quality?: number;
  /** What shows while a photo loads. `color` by default. */
  placeholder?: 'color' | 'thumbhash' | 'none';
  /** Larger images are refused, with all their frames counted. 100 million by default, but for tiled ones. */
  maxPixels?: number;
  /** `false` writes no packs. */
  packs?: boolean;
  /** `false` writes no file under the logical names, for a host that limits the number of files. */
  fallbacks?: boolean;
  /** Where encoded pictures are kept, for other builds, `mri-img site` and `imageHandler()` too. */
  cache?: string;
  onProgress?: (progress: BuildProgress) => void;
}

/** For tiles and animations, where none is given. */
/** It admits the 200 megapixels of a phone's camera. */
const MAX_PIXELS = 210_000_000;
export const DEFAULT_QUALITY = 80;

type WithoutDefault = 'base' | 'quality' | 'cache' | 'prefix';

export type Settled = Required<Omit<BuildOptions, WithoutDefault>> &
  Pick<BuildOptions, WithoutDefault> & { maxTiledPixels: number };

export function settleOptions(given: BuildOptions): Settled {
  const defined = Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined));
  const defaults = {
    schemes: [],
    builtInSchemes: true,
    exclude: [],
    monochrome: [],
    catalogue: false,
    appearances: false,
    tiles: false,
    maxTiledPixels: given?.maxPixels ?? Infinity,
    fill: false,
    avif: true,
    placeholder: 'color',
    maxPixels: MAX_PIXELS,
    packs: true,
    fallbacks: true,
    onProgress() {},
  };
  const options = { ...defaults, ...defined } as unknown as Settled;
  const isWhole = (value: number, most = Infinity): boolean => Number.isInteger(value) && value > 0 && value <= most;
  const areGlobs = (list: unknown): boolean =>
    Array.isArray(list) && list.every((glob) => glob && typeof glob === 'string');
  const rules: [keyof Settled, boolean, string][] = [
    ['source', typeof options.source === 'string' && !!options.source, 'the path of a folder'],
    ['out', typeof options.out === 'string' && !!options.out, 'the path of a folder'],
    ['prefix', options.prefix === undefined || /^[a-z][\w-]*$/i.test(options.prefix), 'a word, such as ui'],
    ['prefix', !options.catalogue || !!options.prefix, 'given for a catalogue, as in --prefix ui'],
    ['base', options.base === undefined || isWhole(options.base), 'a whole number of pixels'],
    ['exclude', areGlobs(options.exclude), 'a list of globs'],
    ['monochrome', areGlobs(options.monochrome), 'a list of globs'],
    ['quality', options.quality === undefined || isWhole(options.quality, 100), 'a whole number from 1 to 100'],
    ['maxPixels', isWhole(options.maxPixels), 'a whole number above zero'],
    ['placeholder', ['color', 'thumbhash', 'none'].includes(options.placeholder), 'color, thumbhash or none'],
  ];
  for (const [name, holds, rule] of rules) {
    if (!holds) throw new MriError('bad-option', `"${name}" is ${String(options[name])}, but must be ${rule}.`);
  }
  return options;
}
