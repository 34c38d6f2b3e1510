import { area } from '../../core/helpers/size.js';
import { DEFAULT_QUALITY, type Settled } from '../build/options.js';
import { carriedChunks } from '../build/read/open-pixels.js';
import { withColourChunks } from '../build/read/png-colours.js';
import type { SourceFile } from '../build/read/source-file.js';
import { encode, fitsWebp, type Encoded } from './encoders.js';
import { encodeCrisp, isFlatArt } from './flat-art.js';
import { forEncoding, isOpaque, open, type Pixels } from './pixels.js';
import { aimingAt, atQuality, type LossyFormat } from './step-encoder.js';

/** Their encoders would take gigabytes for more. */
const MAX_AVIF_AND_WEBP_AREA = 100_000_000;

/** Gives a step that has been encoded before. */
export type KnownStep = (width: number, format: string) => Buffer | undefined;

/** Makes any size of one picture, in any order. */
interface StillEncoder {
  /** Whether `webp()` keeps every pixel at the master's own size. */
  readonly isLossless: boolean;
  /** None where AVIF is not wanted, or cannot give the picture its look. */
  avif(pixels: Pixels, maxBytes?: number): Promise<Encoded[]>;
  /** For a browser without AVIF: WebP, or JPEG or PNG where that will not do. `withPng` adds one for a logical name. */
  webp(pixels: Pixels, withPng?: boolean, maxBytes?: number): Promise<Encoded[]>;
  /** JPEG or PNG, which every program reads. */
  jpegOrPng(pixels: Pixels, maxBytes?: number): Promise<Encoded[]>;
}

export async function stillEncoder(
  master: SourceFile,
  top: Pixels,
  { avif, quality }: Pick<Settled, 'avif' | 'quality'>,
  known?: KnownStep,
): Promise<StillEncoder> {
  const chunks = carriedChunks(master);
  const png = async (pixels: Pixels): Promise<Encoded[]> => [
    {
      format: 'png',
      data: withColourChunks(await encode(chunks ? open(pixels) : forEncoding(pixels), 'png', 100), chunks),
    },
  ];
  if (chunks) return { isLossless: true, avif: async () => [], webp: png, jpegOrPng: png };

  const isFlat = ['jpeg', 'avif'].includes(master.format) ? false : await isFlatArt(top, quality ?? DEFAULT_QUALITY);
  function lossy(format: LossyFormat): StillEncoder['avif'] {
    // A given quality is for photographs, and must not smear text.
    const encodeStep = quality && !isFlat ? atQuality(format, quality) : aimingAt(format, isFlat ? 'flatArt' : 'photo');
    return async (pixels, maxBytes = Infinity) => {
      const isTooLarge = !fitsWebp(pixels) || area(pixels) > MAX_AVIF_AND_WEBP_AREA;
      if (format !== 'jpg' && (isTooLarge || (format === 'avif' && !avif))) return [];
      const earlier = known?.(pixels.width, format);
      if (earlier && earlier.length <= maxBytes) return [{ format, data: earlier }];
      const { data, fallsShort } = await encodeStep(pixels, maxBytes);
      return fallsShort && format !== 'jpg' ? [] : [{ format, data }];
    };
  }
  if (isFlat) {
    return {
      isLossless: true,
      avif: lossy('avif'),
      webp: (pixels, withPng) => encodeCrisp(pixels, pixels === top, withPng),
      jpegOrPng: png,
    };
  }
  const jpegOrPng = isOpaque(top) && !['png', 'gif'].includes(master.format) ? lossy('jpg') : png;
  const lossyWebp = lossy('webp');
  async function webp(pixels: Pixels, _withPng?: boolean, maxBytes?: number): Promise<Encoded[]> {
    const files = await lossyWebp(pixels, maxBytes);
    return files.length ? files : jpegOrPng(pixels, maxBytes);
  }
  return { isLossless: false, avif: lossy('avif'), webp, jpegOrPng };
}
