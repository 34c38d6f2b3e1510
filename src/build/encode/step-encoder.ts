import type { Sharp } from 'sharp';
import { area, type Size } from '../../core/helpers/size.js';
import { encode, shrinkToFit } from './encoders.js';
import { judge } from './judge.js';
import { forEncoding, type Pixels } from './pixels.js';

export type LossyFormat = 'avif' | 'webp' | 'jpg';

export interface Attempt {
  readonly data: Buffer;
  /** The format cannot give this picture the look that was aimed at. */
  readonly fallsShort?: boolean;
}

/** Encodes the steps of one master in one format, smallest first. `maxBytes` comes before the look. */
export type StepEncoder = (pixels: Pixels, maxBytes?: number) => Promise<Attempt>;

/** Scores of SSIMULACRA 2. They leave room above 70 and 80 for what a sample of tiles does not see. */
export const AIMS = { photo: 76, flatArt: 83 };
/** A file is made again if it scores further than this from the aim. */
const SLACK = { below: 1.5, above: 4 };
const MAX_TRIES = 6;

interface Dial {
  readonly start: number;
  /** Below this, smooth slopes turn to patches that the metric is slow to see. */
  readonly least: number;
  /** About how many points of score one of quality gives. */
  readonly slope: number;
  write(pipeline: Sharp, quality: number, size: Size): Sharp;
}

const MOST = 98;
/** Steps above this are most of a build's time, and few screens fetch them. */
const HASTY_AREA = 2_500_000;

/**
 * Ten bits keep skies free of bands. Effort 4 takes four times as long as 3 and saves 3%. Effort 2 takes half as long, and
 * needs a little more quality and 8% more bytes.
 */
const writeAvif = (pipeline: Sharp, quality: number, size: Size): Sharp =>
  pipeline.avif({
    bitdepth: 10,
    ...(area(size) > HASTY_AREA ? { quality: quality + 2, effort: 2 } : { quality, effort: 3 }),
  });

const DIALS: Record<LossyFormat, Dial> = {
  avif: { start: 55, least: 35, slope: 0.9, write: writeAvif },
  webp: { start: 80, least: 50, slope: 0.8, write: (to, quality) => to.webp({ quality, smartSubsample: true }) },
  jpg: {
    start: 82,
    least: 60,
    slope: 0.7,
    write: (to, quality) => to.jpeg({ quality, chromaSubsampling: quality < 90 ? '4:2:0' : '4:4:4' }),
  },
};

export const atQuality =
  (format: LossyFormat, quality: number): StepEncoder =>
  async (pixels, maxBytes = Infinity) => ({
    data: await shrinkToFit((each) => encode(forEncoding(pixels), format, each), quality, maxBytes),
  });

/** Judges each file, and corrects the quality for the next. The small steps find it cheaply, so most are made once. */
export function aimingAt(format: LossyFormat, aim: number): StepEncoder {
  const { start, least, slope, write } = DIALS[format];
  let next = start;
  return async (pixels, maxBytes = Infinity) => {
    const make = (quality: number): Promise<Buffer> => write(forEncoding(pixels), quality, pixels).toBuffer();
    let hasBeenShort = false;
    for (let tries = 1; ; tries++) {
      const quality = next;
      const data = await make(quality);
      const gap = aim - (await judge(pixels, data));
      next = Math.max(least, Math.min(MOST, Math.round(quality + gap / slope)));
      const fallsShort = gap > SLACK.below;
      hasBeenShort ||= fallsShort;
      const isWasteful = gap < -SLACK.above && !hasBeenShort;
      if ((fallsShort || isWasteful) && next !== quality && tries < MAX_TRIES) continue;
      return { data: data.length > maxBytes ? await shrinkToFit(make, quality, maxBytes) : data, fallsShort };
    }
  };
}
