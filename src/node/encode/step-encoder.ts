import type { Sharp } from 'sharp';
import { area, roundSize, scaleSize } from '../../core/helpers/size.js';
import { encode, shrinkToFit } from './encoders.js';
import { judge } from './judge.js';
import { forEncoding, resized, type Pixels } from './pixels.js';

export type LossyFormat = 'avif' | 'webp' | 'jpg';

interface Attempt {
  readonly data: Buffer;
  /** The format cannot give this picture the score that was aimed at. */
  readonly fallsShort?: boolean;
}

/** Encodes steps of one master in one format. If a file would exceed `maxBytes`, its quality is lowered, even below the target score. */
type StepEncoder = (pixels: Pixels, maxBytes?: number) => Promise<Attempt>;

/** Scores of SSIMULACRA 2. A file under `least` is made again, which leaves room above 70 and 80 for the estimate's error. */
const TARGETS = { photo: { aim: 75.5, least: 73 }, flatArt: { aim: 84.5, least: 83 } };
/** A file is also made again if it scores this much above the aim, and is so small that a try is cheap, or so heavy that it pays. */
const WASTEFUL = 4;
const HEAVY_BYTES = 30_000;
const MAX_TRIES = 6;
const MAX_QUALITY = 98;

/** Up to this many pixels, a try costs little. A picture's first step finds its quality at this size. */
const SMALL_AREA = 60_000;
/** A smooth picture's steps up to this size weigh about 2 KB, so a higher quality than their score needs costs little. */
const CHEAP = { area: 250_000, quality: 53 };
/** Judging more than this would hold the main thread and much memory, so the quality is found on a smaller copy. */
const MAX_JUDGED_AREA = 6_000_000;
const STAND_IN_AREA = 1_000_000;
/** Such a step gets this much more quality than its copy needed. */
const UNJUDGED_MARGIN = 5;

interface FormatSettings {
  readonly start: number;
  /** Below this, smooth slopes turn to patches that the metric is slow to see. */
  readonly least: number;
  /** About how many points of score one of quality gives. */
  readonly slope: number;
  write(pipeline: Sharp, quality: number, pixels: number, isPhoto: boolean): Sharp;
}

/** Each level of effort takes up to twice the time of the one below it, so the small steps get the most. */
const AVIF_EFFORT_UP_TO = {
  photo: [Infinity, 4_000_000, 1_200_000, 400_000],
  flatArt: [Infinity, 4_000_000, 350_000, 120_000],
};

const FORMATS: Record<LossyFormat, FormatSettings> = {
  avif: {
    start: 58,
    least: 35,
    slope: 0.7,
    // With ten bits, browsers show white as 254. Half the colour resolution halves the memory of a very large step.
    write: (to, quality, pixels, isPhoto) =>
      to.avif({
        quality,
        effort: AVIF_EFFORT_UP_TO[isPhoto ? 'photo' : 'flatArt'].findLastIndex((most) => pixels <= most),
        chromaSubsampling: isPhoto && pixels > MAX_JUDGED_AREA ? '4:2:0' : '4:4:4',
      }),
  },
  webp: {
    start: 82,
    least: 50,
    slope: 0.8,
    write: (to, quality, pixels) =>
      to.webp({ quality, ...(pixels > STAND_IN_AREA ? { effort: 2 } : { effort: 3, smartSubsample: true }) }),
  },
  jpg: {
    start: 84,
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

/** Judges each file, and corrects the quality for the next, so that most are made once. Any step can be the first. */
export function aimingAt(format: LossyFormat, kind: keyof typeof TARGETS): StepEncoder {
  const target = TARGETS[kind];
  const { start, least, slope, write } = FORMATS[format];
  const inRange = (quality: number): number => Math.max(least, Math.min(MAX_QUALITY, Math.round(quality)));
  let next = start;
  let judgedArea = 0;

  const encodeStep = async (pixels: Pixels, maxBytes = Infinity, isRehearsal = false): Promise<Attempt> => {
    const size = area(pixels);
    const make = (quality: number): Promise<Buffer> =>
      write(forEncoding(pixels), quality, size, kind === 'photo').toBuffer();
    const rehearse = async (at: number): Promise<Attempt> =>
      encodeStep(await resized(pixels, roundSize(scaleSize(pixels, Math.sqrt(at / size)))), Infinity, true);
    if (size > MAX_JUDGED_AREA && kind === 'photo') {
      if (judgedArea < STAND_IN_AREA / 2) await rehearse(STAND_IN_AREA);
      return { data: await shrinkToFit(make, inRange(next + UNJUDGED_MARGIN), maxBytes) };
    }
    if (!judgedArea && size > SMALL_AREA * 3) await rehearse(SMALL_AREA);
    judgedArea = size;

    const nextQuality = (): number => Math.max(next, size <= CHEAP.area ? CHEAP.quality : 0);
    let hasBeenShort = false;
    for (let tries = 1; ; tries++) {
      const quality = nextQuality();
      const data = await make(quality);
      const score = await judge(pixels, data, kind === 'flatArt');
      const fallsShort = score < target.least;
      next = inRange(quality + (target.aim - score) / slope);
      hasBeenShort ||= fallsShort;
      const isWorthATry = size <= SMALL_AREA || (data.length > HEAVY_BYTES && !isRehearsal);
      const isWasteful = score > target.aim + WASTEFUL && isWorthATry && !hasBeenShort && tries < 2;
      if ((fallsShort || isWasteful) && nextQuality() !== quality && tries < MAX_TRIES) continue;
      return { data: data.length > maxBytes ? await shrinkToFit(make, quality, maxBytes) : data, fallsShort };
    }
  };
  return encodeStep;
}
