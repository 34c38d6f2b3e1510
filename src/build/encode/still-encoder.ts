import { DEFAULT_QUALITY, type Settled } from '../options.js';
import { carriedChunks } from '../read/open-pixels.js';
import { withColourChunks } from '../read/png-colours.js';
import type { SourceFile } from '../read/source-file.js';
import { encode, fitsWebp, type Encoded } from './encoders.js';
import { encodeCrisp, isFlatArt } from './flat-art.js';
import { forEncoding, isOpaque, open, type Pixels } from './pixels.js';
import { aimingAt, atQuality, type LossyFormat } from './step-encoder.js';

/** Makes any size of one picture, in any order. */
interface StillEncoder {
  /** Whether `older()` keeps every pixel at the master's own size. */
  readonly isLossless: boolean;
  /** None where AVIF is not wanted, or cannot give the picture its look. */
  avif(pixels: Pixels, maxBytes?: number): Promise<Encoded[]>;
  /** For a browser without AVIF: WebP if that will do. `withPng` adds one for a logical name. */
  older(pixels: Pixels, withPng?: boolean, maxBytes?: number): Promise<Encoded[]>;
  /** JPEG or PNG, which every program reads. */
  oldest(pixels: Pixels, maxBytes?: number): Promise<Encoded[]>;
}

export async function stillEncoder(
  master: SourceFile,
  top: Pixels,
  { avif, quality }: Pick<Settled, 'avif' | 'quality'>,
): Promise<StillEncoder> {
  const chunks = carriedChunks(master);
  const png = async (pixels: Pixels): Promise<Encoded[]> => [
    {
      format: 'png',
      data: withColourChunks(await encode(chunks ? open(pixels) : forEncoding(pixels), 'png', 100), chunks),
    },
  ];
  if (chunks) return { isLossless: true, avif: async () => [], older: png, oldest: png };

  const isFlat = ['jpeg', 'avif'].includes(master.format) ? false : await isFlatArt(top, quality ?? DEFAULT_QUALITY);
  function lossy(format: LossyFormat): StillEncoder['avif'] {
    // A given quality is for photographs, and must not smear text.
    const encodeStep = quality && !isFlat ? atQuality(format, quality) : aimingAt(format, isFlat ? 'flatArt' : 'photo');
    return async (pixels, maxBytes) => {
      if (format !== 'jpg' && (!fitsWebp(pixels) || (format === 'avif' && !avif))) return [];
      const { data, fallsShort } = await encodeStep(pixels, maxBytes);
      return fallsShort && format !== 'jpg' ? [] : [{ format, data }];
    };
  }
  if (isFlat) {
    return {
      isLossless: true,
      avif: lossy('avif'),
      older: (pixels, withPng) => encodeCrisp(pixels, pixels === top, withPng),
      oldest: png,
    };
  }
  const oldest = isOpaque(top) && !['png', 'gif'].includes(master.format) ? lossy('jpg') : png;
  const webp = lossy('webp');
  async function older(pixels: Pixels, _withPng?: boolean, maxBytes?: number): Promise<Encoded[]> {
    const files = await webp(pixels, maxBytes);
    return files.length ? files : oldest(pixels, maxBytes);
  }
  return { isLossless: false, avif: lossy('avif'), older, oldest };
}
