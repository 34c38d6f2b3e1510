import { roundSize, scaleSize, type Size } from '../helpers/size.js';

export const atWidth = (size: Size, width: number): Size => roundSize(scaleSize(size, width / size.width));

/** The widths that all pictures share, five to each doubling, so that a page can ask for one before it knows a picture's size. */
export const stepWidth = (index: number): number => Math.round(10 * 2 ** (index / 5));

const SMALLEST_SIDE = 32;
/** A step may be this much wider than its usual width. */
const LEEWAY = 1.03;

/**
 * The sizes in which a master is offered, smallest first. Its own size is the last. Each is put where its height is nearest a
 * whole number, since an `<img>` takes its shape from the file, and rounded heights would add up down a page.
 */
export function ladder(master: Size): Size[] {
  const errorAt = (width: number): number =>
    Math.abs(atWidth(master, width).height - (width * master.height) / master.width);
  const steps: Size[] = [];
  for (let index = 0; stepWidth(index) * LEEWAY < master.width; index++) {
    let best = stepWidth(index);
    for (let width = best; width <= stepWidth(index) * LEEWAY; width++) {
      if (errorAt(width) < errorAt(best) - 1e-9) best = width;
    }
    const step = atWidth(master, best);
    if (Math.max(step.width, step.height) >= SMALLEST_SIDE) steps.push(step);
  }
  return [...steps, atWidth(master, master.width)];
}
