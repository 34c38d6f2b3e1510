import { encodeAgain } from '../build/make/build-image.js';
import { encodeWithGainMap } from '../encode/encode-gain-map.js';
import { animationStep } from '../encode/encode-ladder.js';
import { extensionOf, publishable, type Encoded } from '../encode/encoders.js';
import { decode, resized } from '../encode/pixels.js';
import type { Accepted } from '../encode/recipes.js';
import { stillEncoder } from '../encode/still-encoder.js';
import { withoutMetadata } from '../metadata/without-metadata.js';
import type { Settled } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import { sameSize, type Size } from '../../core/helpers/size.js';

/** The original's pixels without its metadata. They are encoded again only where browsers would not agree on them. */
export async function plainFile(file: SourceFile): Promise<Encoded> {
  const format = extensionOf(file);
  // Every browser turns these two as they say.
  const own = format === 'jpg' || format === 'avif' ? withoutMetadata(file.read()) : publishable(file);
  const [data, encodedAs] = own ? [own, format] : await encodeAgain(file);
  return { format: encodedAs, data };
}

async function encodeStep(
  file: SourceFile,
  size: Size,
  accepted: Accepted,
  quality: Settled['quality'],
): Promise<Encoded[]> {
  if (file.frames > 1) return accepted === 'jpegOrPng' ? [] : [await animationStep(file, size, quality)];
  const withMap = await encodeWithGainMap(file, [size], quality);
  if (withMap) return withMap;
  // A JPEG is always a photograph, and can be decoded straight to a smaller size.
  const top = await decode(file, file.format === 'jpeg' ? size : undefined);
  const pixels = sameSize(top, size) ? top : await resized(top, size);
  const encoder = await stillEncoder(file, top, { avif: accepted === 'avif', quality });
  const avif = await encoder.avif(pixels);
  if (avif.length) return avif;
  return accepted === 'jpegOrPng' ? encoder.jpegOrPng(pixels) : encoder.webp(pixels);
}

/** One size of a picture, by the build's encoder. At the picture's own size, the original takes the place of a heavier file. */
export async function makeVariant(
  file: SourceFile,
  size: Size,
  accepted: Accepted,
  quality: Settled['quality'],
): Promise<Encoded> {
  const [made] = (await encodeStep(file, size, accepted, quality)).sort((a, b) => a.data.length - b.data.length);
  const mayBeOriginal = sameSize(size, file) && (accepted === 'avif' || /jpeg|png|gif/.test(file.format));
  return !made || (mayBeOriginal && made.data.length > file.fileBytes) ? plainFile(file) : made;
}
