import { DESCRIPTOR_NAME, pathOf } from '../tiles/tile-urls.js';
import { APPEARANCES, parseAppearance, type Appearance } from '../appearance/appearance.js';
import { stepsFor } from '../selection/cdn-steps.js';
import { MAX_SIDE, MAX_VARIANTS } from '../limits.js';
import type { Manifest, ManifestImage, Pyramid, Variant } from './manifest.js';
import { memo } from '../helpers/memo.js';
import { canParse, toPath, urlIn } from '../protocol/names.js';
import { isPlaceholder } from './placeholder.js';
import { UNLISTED_WIDTHS, unlistedImage } from './unlisted.js';
import { area, sameSize, type Size } from '../helpers/size.js';

export type Fields = Readonly<Record<string, unknown>>;

/** Gives the URL template, with `{width}` in it, under which an image CDN resizes one source. `site` is the manifest's origin. */
export type ProviderTemplate = (provider: string, source: string, site?: string) => string | undefined;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function refuse(field: string, value: unknown, rule: string): never {
  const found = value === undefined ? 'missing' : JSON.stringify(value).slice(0, 60);
  throw new Error(`"${field}" is ${found}, but must be ${rule}.`);
}

/** Takes `32`, `"32"` and `"32px"`. `"1.000"` and `"1,000"` could mean two things, and are refused. */
function readPixels(value: unknown, field: string): number {
  const pixels = typeof value === 'string' && /^\s*\d+(\.0)?\s*(px)?\s*$/i.test(value) ? parseInt(value) : value;
  return typeof pixels === 'number' && Number.isInteger(pixels) && pixels > 0 && pixels <= MAX_SIDE
    ? pixels
    : refuse(field, value, `a whole number of pixels from 1 to ${MAX_SIDE}`);
}

const readSize = (fields: Fields, prefix = ''): Size => ({
  width: readPixels(fields.width, prefix + 'width'),
  height: readPixels(fields.height, prefix + 'height'),
});

function readFlag(value: unknown, field: string): boolean {
  const text = String(value ?? false)
    .trim()
    .toLowerCase();
  if (text !== 'true' && text !== 'false') refuse(field, value, 'true or false');
  return text === 'true';
}

function readList(value: unknown, field: string): unknown[] {
  return Array.isArray(value) && value.length > 0 && value.length <= MAX_VARIANTS
    ? value
    : refuse(field, value, `a list of 1 to ${MAX_VARIANTS} items`);
}

/** A `#`, and a `%` that encodes nothing, are part of the file's name. */
function readUrl(value: unknown, field: string, folder: string): string {
  const text = typeof value === 'string' ? value.trim().replace(/#|%(?![\da-f]{2})/gi, encodeURIComponent) : '';
  const url = text && canParse(text, folder) ? new URL(text, folder).href : '';
  return /^https?:/.test(url) ? url : refuse(field, value, 'a relative, http: or https: URL');
}

const PREFERRED = ['webp', 'avif'];

const toDrawing = (variant: Variant): Variant =>
  variant.width < Infinity ? { ...variant, width: Infinity, height: Infinity, drawnFor: variant.width } : variant;

function readAppearance(value: unknown, field: string): Appearance | undefined {
  if (value === undefined || value === null || /^\s*(auto)?\s*$/i.test(String(value))) return undefined;
  return parseAppearance(String(value)) ?? refuse(field, value, `one of ${APPEARANCES.join(', ')}`);
}

/** By appearance. The plain ones are under `undefined`. */
function readVariants(value: unknown, folder: string): Map<Appearance | undefined, Variant[]> {
  const groups = new Map<Appearance | undefined, Variant[]>();
  readList(value, 'variants').forEach((item, i) => {
    const at = `variants[${i}]`;
    if (!isFields(item)) refuse(at, item, 'an object with "url", "width" and "height"');
    const url = readUrl(item.url, at + '.url', folder);
    const format = String(item.format ?? /\.(\w+)(\?|$)/.exec(url)?.[1] ?? '')
      .trim()
      .toLowerCase();
    const isVector = format === 'svg' && item.width === undefined && item.height === undefined;
    const size = isVector ? { width: Infinity, height: Infinity } : readSize(item, at + '.');
    const variants = memo(groups, readAppearance(item.appearance, at + '.appearance'), () => []);
    const twin = variants.find((other) => sameSize(other, size) && other.format === format);
    if (!twin) variants.push({ url, ...size, format });
    else if (twin.url !== url) refuse(at + '.url', item.url, 'the only file of its size and format');
  });
  return groups;
}

function inOrder(variants: Variant[]): Variant[] {
  const rank = ({ format = '' }: Variant): number => PREFERRED.indexOf(format);
  variants.sort((a, b) => area(a) - area(b) || a.width - b.width || rank(b) - rank(a));
  if (variants.filter(({ format }) => format === 'svg').length < 2) return variants;
  // Among several SVGs, a size says which one to use at which size on the page, whatever the screen.
  const drawings = variants.filter(({ format }) => format === 'svg').map(toDrawing);
  return [...variants.filter(({ format }) => format !== 'svg'), ...drawings];
}

/** Where no variant is plain, the light ones are. */
function withVariants(image: Omit<ManifestImage, 'variants'>, value: unknown, folder: string): ManifestImage {
  const groups = readVariants(value, folder);
  const plainKey = groups.has(undefined) ? undefined : 'light';
  const plain = groups.get(plainKey) ?? refuse('variants', value, 'a list with a plain or a light variant in it');
  groups.delete(plainKey);
  const others = [...groups].map(([name, each]) => [
    name,
    { ...image, placeholder: undefined, tiles: undefined, variants: inOrder(each) },
  ]);
  const appearances = Object.fromEntries(others) as ManifestImage['appearances'];
  return { ...image, variants: inOrder(plain), ...(others.length > 0 && { appearances }) };
}

/** A URL, or for Deep Zoom an object that also has what the `.dzi` says. */
function readPyramid(value: unknown, base: Size, folder: string): Pyramid {
  const fields = isFields(value) ? value : { url: value };
  const url = readUrl(fields.url, isFields(value) ? 'tiles.url' : 'tiles', folder);
  if (!DESCRIPTOR_NAME.test(pathOf({ url: url.split('#')[0]! }))) {
    refuse('tiles', fields.url, 'the URL of a Deep Zoom .dzi or a IIIF info.json');
  }
  if (fields.tileSize === undefined) return { url };
  const format = String(fields.format ?? '').trim();
  if (!/^\w+$/.test(format)) refuse('tiles.format', fields.format, 'a file extension, such as jpg');
  const overlap = Number(fields.overlap ?? 0) === 0 ? 0 : readPixels(fields.overlap, 'tiles.overlap');
  const size = fields.width === undefined && fields.height === undefined ? base : readSize(fields, 'tiles.');
  return { url, facts: { ...size, tileSize: readPixels(fields.tileSize, 'tiles.tileSize'), overlap, format } };
}

const providerOf = ({ provider }: Fields): string | undefined =>
  provider === undefined ? undefined : String(provider).trim().toLowerCase();

const readWidths = (value: unknown): number[] | undefined =>
  value ? readList(value, 'widths').map((width) => readPixels(width, 'widths')) : undefined;

function readTemplate(cdn: Fields, name: string, folder: string, templateOf?: ProviderTemplate): string {
  const fill = (text: unknown): unknown =>
    typeof text === 'string' ? text.replaceAll('{path}', urlIn('', name)) : text;
  if (cdn.provider === undefined) {
    const template = fill(cdn.template);
    return typeof template === 'string' && template.includes('{width}')
      ? template
      : refuse('template', template, 'a URL with {width} in it');
  }
  const source = readUrl(fill(cdn.source ?? '{path}'), 'source', folder);
  return (
    templateOf?.(providerOf(cdn)!, source, new URL(folder).origin) ??
    refuse('provider', cdn.provider, 'an unpic provider that can resize "source"')
  );
}

/** Throws an error that names the field. `defaults` are the manifest's own top-level fields. */
export function readEntry(
  entry: unknown,
  name: string,
  defaults: Fields,
  folder: string,
  templateOf?: ProviderTemplate,
): ManifestImage {
  if (!isFields(entry)) refuse('entry', entry, 'an object with "width", "height" and "variants"');
  const base = readSize(entry);
  const { placeholder } = entry;
  if (placeholder !== undefined && !isPlaceholder(placeholder)) {
    refuse('placeholder', placeholder, 'a #rrggbb colour or a base64 ThumbHash');
  }
  const image = {
    ...base,
    placeholder,
    immutable: readFlag(entry.immutable ?? defaults.immutable, 'immutable'),
    ...(readFlag(entry.monochrome ?? defaults.monochrome, 'monochrome') && { monochrome: true }),
    ...(entry.tiles !== undefined && { tiles: readPyramid(entry.tiles, base, folder) }),
  };

  const ways = ['variants', 'template', 'provider'].filter((way) => entry[way] !== undefined);
  if (image.tiles && !ways.length) return { ...image, resized: true, variants: [] };
  if (ways.length > 1) refuse(ways[1]!, entry[ways[1]!], `left out where "${ways[0]}" is given`);
  const cdn = ways.length ? { source: defaults.source, ...entry } : { ...defaults, ...entry };
  if ((cdn as Fields).template === undefined && (cdn as Fields).provider === undefined) {
    return withVariants({ ...image, resized: readFlag(entry.resized, 'resized') }, entry.variants, folder);
  }

  const template = readTemplate(cdn, name, folder, templateOf);
  const widths = readWidths(entry.widths ?? defaults.widths);
  const variants = stepsFor(base, providerOf(cdn), widths).map(({ asked, size }) => {
    const url = template.replaceAll('{width}', String(asked)).replaceAll('{height}', String(size.height));
    return { url: readUrl(url, 'template', folder), ...size };
  });
  return { ...image, resized: true, variants };
}

/**
 * It stands for any name. Its slash shows whether a provider puts names in a path or in a query. Some providers know a picture
 * only by an id, and would take what follows a slash for something else.
 */
const anyNameFor = (provider = ''): string =>
  /^(cloudflare_images|hygraph|uploadcare)$/.test(provider) ? 'mrianyname' : 'mri-any/name.jpg';

/** Throws an error that names the field. */
export function readUnlisted(fields: Fields, folder: string, templateOf?: ProviderTemplate): Manifest['unlisted'] {
  if (!readFlag(fields.unlisted, 'unlisted')) return undefined;
  const provider = providerOf(fields);
  const anyName = anyNameFor(provider);
  const template = readTemplate(fields, anyName, folder, templateOf);
  const inQuery = encodeURIComponent(anyName);
  if (template.includes('{height}') || !(template.includes(anyName) || template.includes(inQuery))) {
    const field = fields.provider === undefined ? 'template' : 'source';
    refuse(field, fields[field], 'a URL with {path} in it, and no {height}');
  }
  readUrl(template, 'template', folder);
  const widths = readWidths(fields.widths) ?? (/^(nextjs|vercel)$/.test(provider!) ? undefined : UNLISTED_WIDTHS);
  const steps = stepsFor({ width: MAX_SIDE, height: MAX_SIDE }, provider, widths).map(({ asked }) => asked);
  const flags = {
    immutable: readFlag(fields.immutable, 'immutable'),
    monochrome: readFlag(fields.monochrome, 'monochrome'),
  };
  const isFromHandler = /[?&]mri=/.test(template);
  return (name) => {
    // A path that starts a relative URL must not be taken for a scheme.
    const path = isFromHandler ? toPath(name).replace(/^[^/]*:/, './$&') : urlIn('', name);
    const named = template.replace(new RegExp(`${anyName}|${inQuery}`, 'g'), (found) =>
      found === anyName ? path : encodeURIComponent(path),
    );
    const urlAt = (width: number): string => readUrl(named.replaceAll('{width}', String(width)), 'template', folder);
    return { ...unlistedImage(steps, urlAt, { isFromHandler }), ...flags };
  };
}
