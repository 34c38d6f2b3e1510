import { area, type Size } from '../../core/helpers/size.js';

/** No step is further than this below the next. */
const MAX_GAP = 1.355;
/** Below this a file is mostly its header. */
const SMALLEST_AREA = 96 * 60;

/** Every second step of a ladder. A build makes all of its files in advance, and more would save few bytes. */
export function buildSteps(ladder: readonly Size[]): Size[] {
  const top = ladder.at(-1);
  const highest = ladder.findIndex(({ width }) => width * MAX_GAP >= top!.width);
  return ladder.filter(
    (step, i) => step === top || (i <= highest && (highest - i) % 2 === 0 && area(step) >= SMALLEST_AREA),
  );
}
