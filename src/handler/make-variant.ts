import sharp from 'sharp';
import { encodeAgain } from '../build/encode/build-image.js';
import { encodeWithGainMap } from '../build/encode/encode-gain-map.js';
import { animationStep } from '../build/encode/encode-ladder.js';
import { asItIs, extensionOf, type Encoded } from '../build/encode/encoders.js';
import { decode, resized } from '../build/encode/pixels.js';
import { stillEncoder } from '../build/encode/still-encoder.js';
import { stripMetadata } from '../build/encode/strip-metadata.js';
import type { Settled } from '../build/options.js';
import type { SourceFile } from '../build/read/source-file.js';
import { sameSize, type Size } from '../core/helpers/size.js';

/** The newest format that a client takes. `oldest` is JPEG or PNG. */
export type Accepted = 'avif' | 'webp' | 'oldest';

/** An EXIF segment that says which way is up, and nothing else. */
const orientationSegment = (orientation: number): Buffer =>
  Buffer.from(
    `ffe10022457869660000 4d4d002a00000008 0001 011200030000000100 0${orientation} 0000 00000000`.replaceAll(' ', ''),
    'hex',
  );

/** The original's pixels, without its camera's data. They are encoded again only where that cannot be cut out. */
export async function withoutMetadata(file: SourceFile): Promise<Encoded> {
  const format = extensionOf(file);
  if (format === 'jpg' || format === 'avif') {
    const bytes = Buffer.from(file.read());
    const { orientation = 1, exif, xmp } = await sharp(bytes, { limitInputPixels: false }).metadata();
    if (format === 'jpg') {
      const plain = stripMetadata(bytes, 'jpeg')!;
      return {
        format,
        data:
          orientation > 1
            ? Buffer.concat([plain.subarray(0, 2), orientationSegment(orientation), plain.subarray(2)])
            : plain,
      };
    }
    // An AVIF's boxes give each other's places, so these are blanked where they lie. libvips puts a header before the EXIF.
    const blocks = [exif?.subarray(exif.indexOf('Exif\0\0') ? 0 : 6), xmp].filter((block) => !!block);
    const places = blocks.map((block) => bytes.indexOf(block));
    if (!places.includes(-1)) {
      places.forEach((at, i) => bytes.fill(0, at, at + blocks[i]!.length));
      return { format, data: bytes };
    }
  }
  const own = format === 'avif' ? undefined : asItIs(file);
  const [data, encodedAs] = own ? [own, format] : await encodeAgain(file);
  return { format: encodedAs, data };
}

async function encodeStep(
  file: SourceFile,
  size: Size,
  accepted: Accepted,
  quality: Settled['quality'],
): Promise<Encoded[]> {
  if (file.frames > 1) return accepted === 'oldest' ? [] : [await animationStep(file, size, quality)];
  const withMap: Encoded[] = [];
  await encodeWithGainMap(file, [size], quality, {
    put(data, stored) {
      withMap.push({ format: 'jpg', data });
      return { ...stored, digest: '', bytes: data.length };
    },
  });
  if (withMap.length) return withMap;
  // A JPEG is always a photograph, and can be decoded straight to a smaller size.
  const top = await decode(file, file.format === 'jpeg' ? size : undefined);
  const pixels = sameSize(top, size) ? top : await resized(top, size);
  const encoder = await stillEncoder(file, top, { avif: accepted === 'avif', quality });
  const newest = await encoder.avif(pixels);
  if (newest.length) return newest;
  return accepted === 'oldest' ? encoder.oldest(pixels) : encoder.older(pixels);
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
  return !made || (mayBeOriginal && made.data.length > file.fileBytes) ? withoutMetadata(file) : made;
}
