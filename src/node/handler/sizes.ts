// The sizes and crops in which a picture is served.
import { memo } from '../../core/helpers/memo.js';
import { area, roundSize, scaleSize, type Size } from '../../core/helpers/size.js';
import { UNLISTED_WIDTHS } from '../../core/manifest/unlisted.js';
import { croppedRatio } from '../../core/selection/crop.js';
import { ladder } from '../../core/selection/ladder.js';
import { LARGEST_ICON, longSide } from '../build/group/member.js';
import type { Facts } from '../build/read/quick-probe.js';
import type { StepSize } from '../encode/pixels.js';

/** Encoding more would pass the memory budget, even alone. */
export const MAX_STEP_AREA = 24_000_000;

function ladderOf(master: Size): Size[] {
  const steps = ladder(master);
  const largest = steps.find(({ width }) => width >= UNLISTED_WIDTHS.at(-1)!) ?? master;
  return steps.filter((size) => size.width <= largest.width && area(size) <= MAX_STEP_AREA);
}

/** What a picture keeps of itself at this ratio. */
export const croppedSize = ({ width, height }: Size, ratio: number): Size =>
  roundSize({ width: Math.min(width, height * ratio), height: Math.min(height, width / ratio) });

/** The same number of pixels goes from each side, so that the middle stays the middle. */
function withWhole(step: Size, file: Size): StepSize {
  const exact = scaleSize(file, Math.max(step.width / file.width, step.height / file.height));
  const side = (name: keyof Size): number =>
    Math.min(file[name], step[name] + 2 * Math.round((exact[name] - step[name]) / 2));
  return { ...step, whole: { width: side('width'), height: side('height') } };
}

function findSizes(file: Facts, ratio: number): StepSize[] {
  const hasOneSize = file.format === 'svg' || file.isOnlyForBrowsers || longSide(file) <= LARGEST_ICON;
  if (hasOneSize || (file.frames > 1 && ['png', 'avif'].includes(file.format))) return [];
  const cropped = croppedSize(file, ratio);
  return area(cropped) === area(file) ? ladderOf(file) : ladderOf(cropped).map((step) => withWhole(step, file));
}

const known = new WeakMap<Facts, Map<number, StepSize[]>>();

/** Smallest first. A picture that is only ever served as it is has none. */
export function sizesOf(file: Facts, crop?: string): StepSize[] {
  const own = file.width / file.height;
  const ratio = crop ? croppedRatio(crop, own) : own;
  return memo(
    memo(known, file, () => new Map()),
    ratio,
    () => findSizes(file, ratio),
  );
}

/** The size that a browser gives the original. */
export const baseSizeOf = (file: Facts): Size => roundSize(scaleSize(file, 1 / (file.density ?? 1)));
