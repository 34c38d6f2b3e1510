import { MriError } from '../../../core/mri-error.js';

/** A way of writing a variant's scale or size into a path. */
export interface Scheme {
  /** What it matches is taken out of a folder's name, or of a file's without its extension. */
  readonly pattern: RegExp;
  readonly isFolder: boolean;
  readonly scale?: number;
  /**
   * What must bear it out, where it may be something else, such as a year or a product's number: the file's own pixels,
   * or those of a sibling at another scale.
   */
  readonly proof?: 'pixels' | 'sibling';
  /** It is for icons, and leaves a photo and its thumbnails apart. */
  readonly isForIcons?: boolean;
}

const SCALE = String.raw`(?<scale>\d+(?:\.\d+)?)`;
const SIZE = String.raw`(?<size>[1-9]\d*)`;
const HEIGHT = String.raw`(?<height>\d+)`;
const PERCENT = String.raw`(?<percent>[1-9]\d*)`;
const ANDROID = Object.entries({ ldpi: 0.75, mdpi: 1, tvdpi: 1.33, hdpi: 1.5, xhdpi: 2, xxhdpi: 3, xxxhdpi: 4 });

type Details = Omit<Scheme, 'pattern' | 'isFolder'>;

const inName = (source: string, details?: Details): Scheme => ({
  pattern: new RegExp(`(?<=.)${source}`, 'i'),
  isFolder: false,
  ...details,
});
const inFolder = (source: string, details?: Details): Scheme => ({
  pattern: new RegExp(source, 'i'),
  isFolder: true,
  ...details,
});
const suffix = (source: string, details?: Details): Scheme => inName(source + '$', details);
const folder = (source: string, details?: Details): Scheme => inFolder(`^${source}$`, details);

/** The names in a manifest of release 0.1.0 came from these alone. */
export const FIRST_SCHEMES = [
  suffix(`@${SCALE}x`),
  suffix(`@${PERCENT}pct`),
  suffix(String.raw`\.scale-${PERCENT}`),
  suffix(String.raw`\.targetsize-${SIZE}`),
  suffix(`_${SIZE}x${HEIGHT}`, { proof: 'pixels' }),
  folder(`${SIZE}(?:x${HEIGHT})?(?:@${SCALE}x?)?`, { proof: 'pixels' }),
  folder(`(?:png)?${SIZE}px`),
  folder(`@?${SCALE}x`),
  folder('(?:scalable|svg)'),
  ...ANDROID.map(([density, scale]) => folder(`(?:drawable|mipmap)-${density}`, { scale })),
];

const WORD_END = '(?=[-_~.@ ]|$)';

export const BUILT_IN_SCHEMES = [
  ...FIRST_SCHEMES,
  inName(`@${SCALE}x${WORD_END}`),
  // Windows joins qualifiers with underscores, after one dot.
  inName(String.raw`(?:(?<=\.)scale-${PERCENT}_)`),
  inName(String.raw`(?:(?<=\.)targetsize-${SIZE}_)`),
  inName(String.raw`(?<=\.[a-z]+-.+)_scale-${PERCENT}${WORD_END}`),
  inName(String.raw`(?<=\.[a-z]+-.+)_targetsize-${SIZE}${WORD_END}`),
  inName(`[-_]${SCALE}x${WORD_END}`, { proof: 'sibling' }),
  inName(`[-_]${SIZE}(?:x${HEIGHT}|px|dp)?${WORD_END}`, { proof: 'pixels', isForIcons: true }),
  folder(`${SCALE}x_(?:web|ios)`),
  folder(`scale-${PERCENT}`),
  ...ANDROID.map(([density, scale]) => inFolder(`(?<=^(?:drawable|mipmap)(?:-.+)?)-${density}(?=-|$)`, { scale })),
];

export function parseScheme(text: string): Scheme {
  const [, body = '', slash, fixed] = /^(.*?)(\/?)(?:=(\d+(?:\.\d+)?))?$/.exec(text) ?? [];
  const fields: Record<string, string> = { '{scale}': SCALE, '{size}': SIZE, '{percent}': PERCENT };
  const parts = body.split(/(\{scale\}|\{size\}|\{percent\})/);
  const named = parts.filter((part) => Object.hasOwn(fields, part));
  if (!body || !(named.length || Number(fixed)) || new Set(named).size < named.length) {
    throw new MriError(
      'bad-option',
      `The scheme "${text}" must hold {scale}, {percent} or {size} once, or end in a scale such as =2.`,
    );
  }
  const source = parts.map((part, i) => (i % 2 ? fields[part] : part.replace(/[^\w]/g, '\\$&'))).join('');
  return (slash ? folder : suffix)(source, { scale: Number(fixed) || undefined });
}
