import { roundSize, scaleSize, type Size } from '../helpers/size.js';

/** With steps this far apart, the pick averages just under 1.25 × the pixels needed. */
const STEP = 1.23;
const SMALLEST_SIDE = 32;

export const atWidth = (size: Size, width: number): Size => roundSize(scaleSize(size, width / size.width));

/** The sizes to make from one master, smallest first. The master's own size is the last. */
export function ladder(master: Size): Size[] {
  const steps = [atWidth(master, master.width)];
  for (let width = master.width / STEP; ; width /= STEP) {
    const step = atWidth(master, Math.round(width));
    if (Math.max(step.width, step.height) < SMALLEST_SIDE || width < 1) return steps;
    if (step.width < steps[0]!.width) steps.unshift(step);
  }
}
