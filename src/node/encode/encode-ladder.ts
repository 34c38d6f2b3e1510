import { rgbaToThumbHash } from 'thumbhash';
import { area } from '../../core/helpers/size.js';
import { ladder } from '../../core/selection/ladder.js';
import { DEFAULT_QUALITY, type Settled } from '../build/options.js';
import { openPixels } from '../build/read/open-pixels.js';
import type { SourceFile } from '../build/read/source-file.js';
import type { Product } from '../build/write/ledger.js';
import { encodeWithGainMap } from './encode-gain-map.js';
import { publishable, encode, fitsWebp, type Encoded, type EncodedStep } from './encoders.js';
import { keepWorthwhile, type Step } from './keep-worthwhile.js';
import { decode, isOpaque, open, resized, resizeTo, toPixels, type Pixels, type StepSize } from './pixels.js';
import { buildSteps } from './build-steps.js';
import { stillEncoder, type KnownStep } from './still-encoder.js';

export interface LadderOptions extends Pick<Settled, 'avif' | 'quality' | 'placeholder'> {
  /** The master's own file stays at hand, so no file need take its place. */
  readonly keepsMaster?: boolean;
  /** It needs a file of its own size that every browser decodes. */
  readonly isPoster?: boolean;
}

type Ladder = Omit<Product, 'files'> & { readonly files: EncodedStep[] };

/** Few browsers lack AVIF, so they get only every fourth step, counted from the third largest. */
const isFallbackStep = (index: number, count: number): boolean => (count - 1 - index) % 4 === Math.min(2, count - 1);
/** ThumbHash takes no more. */
export const PLACEHOLDER_SIDE = 100;

const lightestOf = (files: readonly Encoded[]): number => Math.min(...files.map(({ data }) => data.length));

export async function placeholderOf(top: Pixels, kind: LadderOptions['placeholder']): Promise<string | undefined> {
  if (kind === 'none' || !isOpaque(top)) return undefined;
  const small = await toPixels(
    open(top).resize(PLACEHOLDER_SIDE, PLACEHOLDER_SIDE, { fit: 'inside' }).toColourspace('srgb').ensureAlpha(),
  );
  if (kind === 'thumbhash') {
    return Buffer.from(rgbaToThumbHash(small.width, small.height, small.data)).toString('base64');
  }
  const { r, g, b } = (await open(small).stats()).dominant;
  return '#' + Buffer.from([r, g, b]).toString('hex');
}

/** One size of an animation. A GIF takes ten times as long as a WebP, so one is made only where WebP cannot serve. */
export async function animationStep(master: SourceFile, size: StepSize, quality = DEFAULT_QUALITY): Promise<Encoded> {
  const frames = resizeTo(openPixels(master), size);
  if (!fitsWebp(size)) return { format: 'gif', data: await encode(frames, 'gif', quality) };
  return { format: 'webp', data: await frames.webp({ quality, effort: 2 }).toBuffer() };
}

async function animationSteps(master: SourceFile, { quality, keepsMaster }: LadderOptions): Promise<Step[]> {
  const steps: Step[] = [];
  for (const size of buildSteps(ladder(master))) {
    steps.push({ size, files: [await animationStep(master, size, quality)] });
  }
  // The logical name keeps its format.
  if (master.format === 'gif' && !keepsMaster) steps.at(-1)!.files.push({ format: 'gif', data: publishable(master)! });
  return steps;
}

/** Every size and format of one master, smallest first. The last file is the fallback, at the master's own size. */
export async function encodeLadder(source: SourceFile, options: LadderOptions, known: KnownStep): Promise<Ladder> {
  const { avif, keepsMaster, isPoster } = options;
  // Where no AVIF is wanted, an AVIF master can neither stand in for a step nor set a limit to the others' weight.
  const master = source.format === 'avif' && !avif ? { ...source, isWebReady: false, fileBytes: Infinity } : source;
  if (master.frames > 1) return { files: keepWorthwhile(await animationSteps(master, options), master) };
  const sizes = buildSteps(ladder(master));
  const top = await decode(master);
  const placeholder = await placeholderOf(top, options.placeholder);
  const hdr = await encodeWithGainMap(master, sizes, options.quality);
  if (hdr) return { files: hdr, placeholder, hasGainMap: true };

  const encoder = await stillEncoder(master, top, options, known);
  // A lossless file of the full size is often lighter than the blended pixels of smaller ones.
  const lossless = encoder.isLossless ? await encoder.webp(top, !keepsMaster) : undefined;
  const limit = Math.min(master.fileBytes, lightestOf(lossless ?? []));
  const steps: Step[] = [];
  let expectedBytes = 0;
  for (const [i, size] of sizes.slice(0, -1).entries()) {
    if (expectedBytes > limit) break;
    // Each comes straight from the master, since a step made from a step blurs small text.
    const pixels = await resized(top, size);
    const avifs = await encoder.avif(pixels);
    const webps = !avifs.length || isFallbackStep(i, sizes.length) ? await encoder.webp(pixels) : [];
    steps.push({ size, files: [...avifs, ...webps] });
    expectedBytes = lightestOf(steps.at(-1)!.files) * (area(sizes[i + 1]!) / area(size)) ** 0.5;
  }

  // Only the top step is held to the master's weight, and only where the master cannot take its place.
  const maxBytes = keepsMaster || publishable(master) ? Infinity : master.fileBytes;
  const avifs = lossless && (!keepsMaster || expectedBytes > limit) ? [] : await encoder.avif(top, maxBytes);
  const webps = lossless ?? (!avifs.length || isPoster ? await encoder.webp(top, false, maxBytes) : []);
  const jpegOrPng = lossless || keepsMaster ? [] : await encoder.jpegOrPng(top, maxBytes);
  const files = [
    ...avifs,
    ...webps,
    ...jpegOrPng.filter(({ format }) => webps.every((other) => other.format !== format)),
  ];
  return { files: keepWorthwhile([...steps, { size: sizes.at(-1)!, files }], master), placeholder };
}
