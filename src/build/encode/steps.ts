import { area, type Size } from '../../core/helpers/size.js';
import { atWidth } from '../../core/selection/ladder.js';

/** Each step is this much wider than the next. Finer steps would save few bytes for many more files. */
const RATIO = { least: 1.3, most: 1.355 };
/** Below this a file is mostly its header. */
const SMALLEST_AREA = 96 * 60;

/**
 * The sizes to make from one master, smallest first. Each is put where its height is nearest a whole number, since an
 * `<img>` takes its shape from the file, and rounded heights would add up down a page.
 */
export function stepsOf(master: Size): Size[] {
  const errorAt = (width: number): number =>
    Math.abs(atWidth(master, width).height - (width * master.height) / master.width);
  const steps = [atWidth(master, master.width)];
  for (let above = master.width; above > 1; above = steps[0]!.width) {
    let best = Math.min(above - 1, Math.ceil(above / RATIO.most));
    for (let width = best + 1; width <= above / RATIO.least; width++) {
      if (errorAt(width) < errorAt(best) - 1e-9) best = width;
    }
    const step = atWidth(master, best);
    if (area(step) < SMALLEST_AREA) break;
    steps.unshift(step);
  }
  return steps;
}
