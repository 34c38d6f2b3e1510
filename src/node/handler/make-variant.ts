import { encodeAgain } from '../build/make/build-image.js';
import { encodeWithGainMap } from '../encode/encode-gain-map.js';
import { animationStep } from '../encode/encode-ladder.js';
import { extensionOf, publishable, type Encoded } from '../encode/encoders.js';
import { decode, isOpaque, type StepSize } from '../encode/pixels.js';
import type { Accepted } from '../encode/recipes.js';
import { stillEncoder } from '../encode/still-encoder.js';
import { withoutMetadata } from '../metadata/without-metadata.js';
import type { Settled } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import { area, sameSize } from '../../core/helpers/size.js';
import { affordable, mayKeepGainMap } from './memory.js';

/** A screenshot of the largest screens. */
const MAX_FLAT_ART_AREA = 15_000_000;

/** The original's pixels without its metadata. They are encoded again only where browsers would not agree on them. */
export async function plainFile(file: SourceFile): Promise<Encoded> {
  const format = extensionOf(file);
  // Every browser turns these two as they say.
  const isAsItIs = format === 'jpg' || format === 'avif' || file.isOnlyForBrowsers;
  const own = isAsItIs ? withoutMetadata(file.read()) : publishable(file);
  const [data, encodedAs] = own ? [own, format] : await encodeAgain(file);
  return { format: encodedAs, data };
}

async function encodeStep(
  file: SourceFile,
  size: StepSize,
  accepted: Accepted,
  quality: Settled['quality'],
): Promise<Encoded[]> {
  if (file.frames > 1) return accepted === 'jpegOrPng' ? [] : [await animationStep(file, size, quality)];
  // sharp cannot crop a gain map.
  const withMap = mayKeepGainMap(file) ? await encodeWithGainMap(file, [size.whole ?? size], quality) : undefined;
  if (withMap) return withMap;
  const pixels = await decode(file, size);
  // Flat art is told by its own pixels, which resizing blends. A JPEG is always a photograph.
  const isToldByMaster = file.format !== 'jpeg' && !sameSize(file, size) && area(file) <= MAX_FLAT_ART_AREA;
  const top = isToldByMaster ? await decode(file) : pixels;
  const encoder = await stillEncoder(file, top, { avif: true, quality });
  const format = affordable(accepted, file, size, !encoder.isLossless && isOpaque(pixels));
  const avif = format === 'avif' ? await encoder.avif(pixels) : [];
  if (avif.length) return avif;
  return format === 'jpegOrPng' ? encoder.jpegOrPng(pixels) : encoder.webp(pixels);
}

/** One size of a picture, by the build's encoder. At the picture's own size, the original takes the place of a heavier file. */
export async function makeVariant(
  file: SourceFile,
  size: StepSize,
  accepted: Accepted,
  quality: Settled['quality'],
): Promise<Encoded> {
  const [made] = (await encodeStep(file, size, accepted, quality)).sort((a, b) => a.data.length - b.data.length);
  const mayBeOriginal = sameSize(size, file) && (accepted === 'avif' || /jpeg|png|gif/.test(file.format));
  return !made || (mayBeOriginal && made.data.length > file.fileBytes) ? plainFile(file) : made;
}
