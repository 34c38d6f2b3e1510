import sharp, { type Sharp } from 'sharp';
import { rgbaToThumbHash } from 'thumbhash';
import { ladder } from '../../core/selection/ladder.js';
import type { Size } from '../../core/helpers/size.js';
import type { Settled } from '../options.js';
import { carriedChunks, openPixels } from '../read/open-pixels.js';
import { withColourChunks } from '../read/png-colours.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import type { Product } from '../write/ledger.js';
import { asItIs, encode, encodeWithin, extensionOf, type Encoded } from './encoders.js';
import { isFlatArt, paletteOf } from './flat-art.js';
import { isOpaque, open, toPixels, type Pixels } from './pixels.js';

export type LadderOptions = Pick<Settled, 'avif' | 'quality' | 'placeholder'>;

/** The files of one size, the newest format first. */
interface Step {
  readonly size: Size;
  readonly files: Encoded[];
}

const MAX_WEBP_SIDE = 16_383;
/** The order in which a browser prefers them. */
const NEWEST_FIRST = ['avif', 'webp', 'jpg', 'gif', 'png'];

const fitsWebp = ({ width, height }: Size): boolean => Math.max(width, height) <= MAX_WEBP_SIDE;

/** `formats` has the fallback last. Only the top step is held to the master's weight; a lower one that is not is dropped. */
function encodeLossy(
  pipeline: () => Sharp,
  size: Size,
  formats: string[],
  quality: number,
  maxBytes: number,
): Promise<Encoded[]> {
  const usable = fitsWebp(size) ? formats : formats.slice(-1);
  return Promise.all(
    usable.map(async (format) => ({ format, data: await encodeWithin(pipeline, format, quality, maxBytes) })),
  );
}

/** The top step keeps every pixel, and the others may take a palette. */
async function encodeCrisp(pixels: Pixels, isTop: boolean): Promise<Encoded[]> {
  const png = (isTop ? undefined : await paletteOf(pixels)) ?? (await encode(open(pixels), 'png', 100));
  if (!fitsWebp(pixels)) return [{ format: 'png', data: png }];
  const webp = await sharp(png, { limitInputPixels: false }).webp({ lossless: true }).toBuffer();
  return [
    { format: 'webp', data: webp },
    { format: 'png', data: png },
  ];
}

/** The master's own file takes the place of what came out heavier. */
function withMaster(files: Encoded[], master: SourceFile): Encoded[] {
  const data =
    master.hasProfile && files.some((file) => file.data.length <= master.fileBytes) ? undefined : asItIs(master);
  const format = extensionOf(master);
  const isLighter = (file: Encoded): boolean => file.data.length <= (data?.length ?? master.fileBytes);
  const lighter = files.filter(isLighter);
  if (lighter.length === files.length) return files;
  const all = data && !lighter.some((file) => file.format === format) ? [...lighter, { format, data }] : lighter;
  // A browser that lacks AVIF needs some file, however heavy.
  const isEnough = all.some((file) => file.format !== 'avif');
  const lightest = files
    .filter((file) => file.format !== 'avif')
    .reduce((a, b) => (a.data.length <= b.data.length ? a : b));
  return (isEnough ? all : [...all, lightest]).sort(
    (a, b) => NEWEST_FIRST.indexOf(a.format) - NEWEST_FIRST.indexOf(b.format),
  );
}

/**
 * Takes steps from the largest down, and returns files from the smallest up. A file is kept only if it is no heavier
 * than the master, and lighter than every older format of its size and every larger file that could be shown instead.
 */
function storeWorthwhile(steps: readonly Step[], master: SourceFile, store: FileStore): Stored[] {
  const stored: Stored[] = [];
  for (const { size, files } of steps) {
    const isTop = !stored.length;
    for (const { format, data } of (isTop ? withMaster(files, master) : files).toReversed()) {
      const rivals = stored.filter((other) => format === 'avif' || other.format !== 'avif');
      const isLighter = rivals.every((other) => data.length < other.bytes);
      if (isLighter && (isTop || data.length <= master.fileBytes)) stored.push(store.put(data, { ...size, format }));
    }
  }
  return stored.reverse();
}

async function placeholderOf(smallest: Pixels, kind: LadderOptions['placeholder']): Promise<string | undefined> {
  if (kind === 'none') return undefined;
  if (kind === 'thumbhash') {
    const { width, height, data } = await toPixels(open(smallest).toColourspace('srgb').ensureAlpha());
    return Buffer.from(rgbaToThumbHash(width, height, data)).toString('base64');
  }
  const { r, g, b } = (await open(smallest).stats()).dominant;
  return '#' + Buffer.from([r, g, b]).toString('hex');
}

async function encodeAnimation(master: SourceFile, { quality }: LadderOptions, store: FileStore): Promise<Product> {
  const steps: Step[] = [];
  for (const size of ladder(master).reverse()) {
    const resized = (): Sharp => openPixels(master).resize({ ...size, fit: 'fill' });
    steps.push({ size, files: await encodeLossy(resized, size, ['webp', 'gif'], quality, Infinity) });
  }
  return { files: storeWorthwhile(steps, master, store) };
}

async function encoderFor(
  master: SourceFile,
  top: Pixels,
  { avif, quality }: LadderOptions,
): Promise<(pixels: Pixels) => Promise<Encoded[]>> {
  const chunks = carriedChunks(master);
  if (chunks) {
    return async (pixels) => [
      { format: 'png', data: withColourChunks(await encode(open(pixels), 'png', 100), chunks) },
    ];
  }
  if (!['jpeg', 'avif'].includes(master.format) && (await isFlatArt(top, quality))) {
    return (pixels) => encodeCrisp(pixels, pixels === top);
  }
  const fallback = isOpaque(top) && !['png', 'gif'].includes(master.format) ? 'jpg' : 'png';
  const formats = [...(avif || master.format === 'avif' ? ['avif'] : []), 'webp', fallback];
  const mustShrink = !asItIs(master) || master.hasProfile;
  return (pixels) =>
    encodeLossy(
      () => open(pixels),
      pixels,
      formats,
      quality,
      pixels === top && mustShrink ? master.fileBytes : Infinity,
    );
}

/** Every size and format of one master, smallest first. The last file is the fallback, at the master's own size. */
export async function encodeLadder(master: SourceFile, options: LadderOptions, store: FileStore): Promise<Product> {
  if (master.frames > 1) return encodeAnimation(master, options, store);
  const top = await toPixels(openPixels(master));
  const encodeStep = await encoderFor(master, top, options);

  // The master is decoded once. Each step comes from one at least twice as wide, which looks the same and costs far less.
  const resized: { size: Size; pixels: Promise<Pixels> }[] = [];
  for (const size of ladder(master).reverse()) {
    const from = resized.findLast((step) => step.size.width >= size.width * 2)?.pixels ?? Promise.resolve(top);
    resized.push({
      size,
      pixels: resized.length ? from.then((larger) => toPixels(open(larger).resize({ ...size, fit: 'fill' }))) : from,
    });
  }
  const steps = await Promise.all(
    resized.map(async ({ size, pixels }) => ({ size, files: await encodeStep(await pixels) })),
  );
  const placeholder = isOpaque(top)
    ? await placeholderOf(await resized.at(-1)!.pixels, options.placeholder)
    : undefined;
  return { files: storeWorthwhile(steps, master, store), placeholder };
}
