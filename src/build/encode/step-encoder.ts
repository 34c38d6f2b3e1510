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

/**
 * Scores of SSIMULACRA 2. They leave room above 70 and 80 for what a sample of tiles does not see. Judging a large step
 * takes as long as making it, so one with under `trust` times the area of the last one judged follows that one's quality,
 * unless that one needed more than was expected.
 */
const AIMS = { photo: { score: 76, trust: 3 }, flatArt: { score: 83.5, trust: 1 } };
/** A file is made again if it scores further than this from the aim. */
const SLACK = { below: 2, above: 4 };
const MAX_TRIES = 6;

interface Dial {
  readonly start: number;
  /** Below this, smooth slopes turn to patches that the metric is slow to see. */
  readonly least: number;
  /** About how many points of score one of quality gives. */
  readonly slope: number;
  /** About how much more quality twice the area needs. */
  readonly drift: number;
  /** Points above the aim. A sample of tiles misses more of this format's faults. */
  readonly margin?: number;
  write(pipeline: Sharp, quality: number, manner: { isHasty: boolean; isCoarse: boolean }): Sharp;
}

const MOST = 98;
/** Steps above this would be most of a build's time, and few screens fetch them. */
const HASTY_AREA = 2_000_000;
/** Above this a photograph's colours need only half its resolution, which saves a quarter of the time. */
const COARSE_AREA = 400_000;
/** Up to here a step is quick to make and to judge. */
const SMALL_AREA = 40_000;

const DIALS: Record<LossyFormat, Dial> = {
  avif: {
    start: 55,
    least: 35,
    slope: 0.9,
    drift: 0.3,
    // Ten bits keep skies free of bands. Effort 4 takes four times as long as 3 and saves 3%. Effort 0 takes a sixth of
    // the time for 15% more bytes, which is no more than efforts 1 and 2 need.
    write: (to, quality, { isHasty, isCoarse }) =>
      to.avif({ bitdepth: 10, quality, effort: isHasty ? 0 : 3, chromaSubsampling: isCoarse ? '4:2:0' : '4:4:4' }),
  },
  webp: {
    start: 80,
    least: 50,
    slope: 0.8,
    drift: 1.5,
    write: (to, quality, { isHasty }) =>
      to.webp(isHasty ? { quality: Math.min(100, quality + 3), effort: 2 } : { quality, smartSubsample: true }),
  },
  jpg: {
    start: 82,
    least: 60,
    slope: 0.7,
    drift: 1.5,
    margin: 2.5,
    write: (to, quality) => to.jpeg({ quality, chromaSubsampling: quality < 90 ? '4:2:0' : '4:4:4' }),
  },
};

export const atQuality =
  (format: LossyFormat, quality: number): StepEncoder =>
  async (pixels, maxBytes = Infinity) => ({
    data: await shrinkToFit((each) => encode(forEncoding(pixels), format, each), quality, maxBytes),
  });

/** Judges a file, and corrects the quality for the next. The small steps find it cheaply, so most are made once. */
export function aimingAt(format: LossyFormat, kind: keyof typeof AIMS, top: Size): StepEncoder {
  const { score: aim, trust } = AIMS[kind];
  const { start, least, slope, drift, margin = 0, write } = DIALS[format];
  const inRange = (quality: number): number => Math.max(least, Math.min(MOST, Math.round(quality)));
  let last = { quality: start, area: 0, wasShort: false };
  return async (pixels, maxBytes = Infinity) => {
    // Where there is only one step, as for a background, every screen fetches it.
    const isHasty = area(pixels) > HASTY_AREA * (last.area ? 1 : 2);
    const manner = { isHasty, isCoarse: kind === 'photo' && area(pixels) > COARSE_AREA };
    const make = (quality: number): Promise<Buffer> => write(forEncoding(pixels), quality, manner).toBuffer();
    const isSmall = area(pixels) <= SMALL_AREA;
    let next = inRange(last.quality + drift * Math.max(0, Math.log2(area(pixels) / Math.max(last.area, SMALL_AREA))));
    if (!isSmall && pixels !== top && !last.wasShort && area(pixels) < last.area * trust) {
      return { data: await make(next) };
    }
    let hasBeenShort = false;
    for (let tries = 1; ; tries++) {
      const quality = next;
      const data = await make(quality);
      const gap = aim + margin - (await judge(pixels, data));
      next = inRange(quality + gap / slope);
      const fallsShort = gap > SLACK.below;
      hasBeenShort ||= fallsShort;
      const isWasteful = gap < -SLACK.above && !hasBeenShort;
      if ((fallsShort || isWasteful) && next !== quality && tries < MAX_TRIES) continue;
      last = { quality: next, area: area(pixels), wasShort: hasBeenShort };
      return { data: data.length > maxBytes ? await shrinkToFit(make, quality, maxBytes) : data, fallsShort };
    }
  };
}
