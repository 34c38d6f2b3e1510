import type { Sharp } from 'sharp';
import { rgbaToThumbHash } from 'thumbhash';
import { area, type Size } from '../../core/helpers/size.js';
import { ladder } from '../../core/selection/ladder.js';
import { DEFAULT_QUALITY, type Settled } from '../options.js';
import { inP3, usesWideGamut } from '../read/gamut.js';
import { carriedChunks, openPixels } from '../read/open-pixels.js';
import { withColourChunks } from '../read/png-colours.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileSink } from '../write/file-store.js';
import type { Product } from '../write/ledger.js';
import { encodeWithGainMap } from './encode-gain-map.js';
import { asItIs, encode, fitsWebp, type Encoded } from './encoders.js';
import { encodeCrisp, isFlatArt } from './flat-art.js';
import { storeWorthwhile, type Step } from './keep-worthwhile.js';
import { forEncoding, isOpaque, open, toPixels, type Pixels } from './pixels.js';
import { aimingAt, atQuality, type LossyFormat, type StepEncoder } from './step-encoder.js';
import { RECIPE_VERSION } from './workshop.js';

export interface LadderOptions extends Pick<Settled, 'avif' | 'quality' | 'placeholder'> {
  /** The master's own file stays at hand, so flat art need not keep every pixel at its own size. */
  readonly keepsMaster?: boolean;
}

/** All that a master's ladder depends on. */
export const ladderRecipe = (master: SourceFile, { avif, quality, placeholder }: LadderOptions): unknown[] => [
  RECIPE_VERSION,
  master.location ? 'low ladder' : 'ladder',
  master.digest,
  avif,
  quality,
  placeholder,
];

/** Few browsers lack AVIF, so they get only every third step. */
const FALLBACK_STRIDE = 3;
/** Above this, the top step's JPEG alone serves the few browsers that lack AVIF and need so much. */
const LARGE_AREA = 1_000_000;
/** Below this, AVIF's header may outweigh what it saves. */
const TINY_AREA = 96 * 96;

/** `isFallbackStep` means that browsers without AVIF are to have a file of this size. */
type Encoder = (pixels: Pixels, isFallbackStep: boolean) => Promise<Encoded[]>;

const bytesOf = (files: readonly Encoded[]): number => Math.min(...files.map(({ data }) => data.length));

/** A step's AVIF, with its older formats where they are due or lighter. */
function combine(avif: Encoded[], older: Encoded[], isFallbackStep: boolean): Encoded[] {
  return isFallbackStep || bytesOf(older) < bytesOf(avif) ? [...avif, ...older] : avif;
}

/** At its own size it keeps every pixel. Resizing blends its colours, and then AVIF is mostly far lighter. */
function flatArtEncoder(top: Pixels, { avif, keepsMaster }: LadderOptions): Encoder {
  // A given quality is for photographs, and must not smear text.
  const asAvif = aimingAt('avif', 'flatArt', top);
  return async (pixels, isFallbackStep) => {
    const lossy = avif && (pixels !== top || keepsMaster) && fitsWebp(pixels) ? await asAvif(pixels) : undefined;
    const files = lossy && !lossy.fallsShort ? [{ format: 'avif', data: lossy.data }] : [];
    return combine(files, await encodeCrisp(pixels, pixels === top), isFallbackStep);
  };
}

function photoEncoder(master: SourceFile, top: Pixels, { avif, quality, keepsMaster }: LadderOptions): Encoder {
  const encoderOf = (format: LossyFormat): StepEncoder =>
    quality ? atQuality(format, quality) : aimingAt(format, 'photo', top);
  const encoders = { avif: encoderOf('avif'), webp: encoderOf('webp'), jpg: encoderOf('jpg') };
  const isJpegEnough = isOpaque(top) && !['png', 'gif'].includes(master.format);
  // Only the top step is held to the master's weight, and only where the master cannot take its place.
  const topBytes = asItIs(master) ? Infinity : master.fileBytes;

  return async (pixels, isFallbackStep) => {
    const maxBytes = pixels === top ? topBytes : Infinity;
    async function lossy(format: LossyFormat): Promise<Encoded[]> {
      const { data, fallsShort } = await encoders[format](pixels, maxBytes);
      return fallsShort && format !== 'jpg' ? [] : [{ format, data }];
    }
    const universal = async (): Promise<Encoded[]> =>
      isJpegEnough ? lossy('jpg') : [{ format: 'png', data: await encode(forEncoding(pixels), 'png', 100) }];
    if (!fitsWebp(pixels)) return universal();

    const newest = avif ? await lossy('avif') : [];
    const wantsWebp = isFallbackStep && !(pixels === top && isJpegEnough && area(top) > LARGE_AREA && !keepsMaster);
    const webp = wantsWebp || !newest.length || area(pixels) <= TINY_AREA ? await lossy('webp') : [];
    // Every browser that chooses a variant decodes WebP, so the oldest format is for the logical name, at the top.
    const oldest = pixels === top || (isFallbackStep && !webp.length) ? await universal() : [];
    return combine(newest, [...webp, ...oldest], isFallbackStep);
  };
}

async function encoderFor(master: SourceFile, top: Pixels, options: LadderOptions): Promise<Encoder> {
  const chunks = carriedChunks(master);
  if (chunks) {
    return async (pixels) => [
      { format: 'png', data: withColourChunks(await encode(open(pixels), 'png', 100), chunks) },
    ];
  }
  if (['jpeg', 'avif'].includes(master.format)) return photoEncoder(master, top, options);
  const isFlat = await isFlatArt(top, options.quality ?? DEFAULT_QUALITY);
  return isFlat ? flatArtEncoder(top, options) : photoEncoder(master, top, options);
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

async function animationSteps(master: SourceFile, sizes: readonly Size[], quality = DEFAULT_QUALITY): Promise<Step[]> {
  const steps: Step[] = [];
  for (const size of sizes) {
    const resized = (): Sharp => openPixels(master).resize({ ...size, fit: 'fill' });
    const files = (fitsWebp(size) ? ['webp', 'gif'] : ['gif']).map(async (format) => ({
      format,
      data: await encode(resized(), format, quality),
    }));
    steps.push({ size, files: await Promise.all(files) });
  }
  return steps;
}

/** Smallest first. Each comes straight from the master, which is decoded once: a step made from a step blurs small text. */
async function resizedSteps(master: SourceFile, sizes: readonly Size[]): Promise<Pixels[]> {
  const isWide = await usesWideGamut(master);
  const top = { ...(await toPixels(isWide ? inP3(openPixels(master)) : openPixels(master))), isWide };
  const lower = sizes
    .slice(0, -1)
    .map(async (size) => ({ ...(await toPixels(open(top).resize({ ...size, fit: 'fill' }))), isWide }));
  return [...(await Promise.all(lower)), top];
}

/** Every size and format of one master, smallest first. The last file is the fallback, at the master's own size. */
export async function encodeLadder(
  source: SourceFile,
  options: LadderOptions,
  store: FileSink,
  sizes: readonly Size[] = ladder(source),
): Promise<Product> {
  // Where no AVIF is wanted, an AVIF master can neither stand in for a step nor set a limit to the others' weight.
  const master =
    source.format === 'avif' && !options.avif ? { ...source, isWebReady: false, fileBytes: Infinity } : source;
  if (master.frames > 1) {
    return { files: storeWorthwhile(await animationSteps(master, sizes, options.quality), master, store) };
  }
  const resized = await resizedSteps(master, sizes);
  const top = resized.at(-1)!;
  const placeholder = isOpaque(top) ? await placeholderOf(resized[0]!, options.placeholder) : undefined;
  const hdr = await encodeWithGainMap(master, sizes, options.quality, store);
  if (hdr) return { files: hdr, placeholder, hasGainMap: true };

  const encodeStep = await encoderFor(master, top, options);
  const steps: Step[] = [];
  for (const [i, pixels] of resized.entries()) {
    const isFallbackStep = !options.avif || (resized.length - 1 - i) % FALLBACK_STRIDE === 0;
    steps.push({ size: sizes[i]!, files: await encodeStep(pixels, isFallbackStep) });
  }
  return { files: storeWorthwhile(steps, master, store), placeholder };
}
