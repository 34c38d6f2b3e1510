import { MriError } from '../../core/mri-error.js';

/** What a file's path claims about it. */
export interface Qualifier {
  /** A multiple of the base size. */
  scale?: number;
  /** The nominal size in pixels, before `scale`. */
  size?: number;
  /** Set by any match, that of `scalable/` too. */
  isQualified?: boolean;
}

export interface Scheme {
  readonly pattern: RegExp;
  readonly isFolder: boolean;
  readonly scale?: number;
}

const SCALE = String.raw`(?<scale>\d+(?:\.\d+)?)`;
const SIZE = String.raw`(?<size>[1-9]\d*)`;
const PERCENT = String.raw`(?<percent>[1-9]\d*)`;
const ANDROID = { ldpi: 0.75, mdpi: 1, tvdpi: 1.33, hdpi: 1.5, xhdpi: 2, xxhdpi: 3, xxxhdpi: 4 };

const suffix = (source: string, scale?: number): Scheme => ({
  pattern: new RegExp(`(?<=.)${source}$`, 'i'),
  isFolder: false,
  scale,
});
const folder = (source: string, scale?: number): Scheme => ({
  pattern: new RegExp(`^${source}$`, 'i'),
  isFolder: true,
  scale,
});

const BUILT_IN = [
  suffix(`@${SCALE}x`),
  suffix(`@${PERCENT}pct`),
  suffix(String.raw`\.scale-${PERCENT}`),
  suffix(String.raw`\.targetsize-${SIZE}`),
  suffix(String.raw`_${SIZE}x\d+`),
  folder(String.raw`${SIZE}(?:x\d+)?(?:@${SCALE}x?)?`),
  folder(`(?:png)?${SIZE}px`),
  folder(`@?${SCALE}x`),
  folder('(?:scalable|svg)'),
  ...Object.entries(ANDROID).map(([density, scale]) => folder(`(?:drawable|mipmap)-${density}`, scale)),
];

function parseScheme(text: string): Scheme {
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
  return (slash ? folder : suffix)(source, Number(fixed) || undefined);
}

export const schemesWith = (custom: readonly string[]): Scheme[] => [...custom.map(parseScheme), ...BUILT_IN];

/** Removes the first scheme that matches from a name, and adds what it says to `into`. */
function strip(name: string, schemes: readonly Scheme[], isFolder: boolean, into: Qualifier): string {
  for (const scheme of schemes) {
    const match = scheme.isFolder === isFolder && scheme.pattern.exec(name);
    if (!match) continue;
    const { scale, percent, size } = match.groups ?? {};
    // `32@2x/save@2x.png` says the same thing twice.
    into.scale = Number(scale) || Number(percent) / 100 || scheme.scale || into.scale;
    into.size = Number(size) || into.size;
    into.isQualified = true;
    return name.slice(0, match.index);
  }
  return name;
}

/** Splits a path into its logical name and its qualifier. `isSizeFolder` rules on folders named by a bare number. */
export function qualify(
  path: string,
  schemes: readonly Scheme[],
  isSizeFolder: (folder: string) => boolean,
): Qualifier & { name: string } {
  const qualifier: Qualifier = {};
  const segments = path.split('/');
  const file = segments.pop()!;
  const folders = segments.filter(
    (segment, i) =>
      (/^\d+$/.test(segment) && !isSizeFolder(segments.slice(0, i + 1).join('/'))) ||
      strip(segment, schemes, true, qualifier),
  );
  const dot = file.lastIndexOf('.');
  let stem = file.slice(0, dot);
  // `icon_32x32@2x` has two.
  for (let before; stem !== before;) stem = strip((before = stem), schemes, false, qualifier);
  return { ...qualifier, name: [...folders, stem + file.slice(dot)].join('/').normalize() };
}
