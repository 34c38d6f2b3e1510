import type { Size } from '../../core/helpers/size.js';
import { atWidth, ladder } from '../../core/selection/ladder.js';

const LEEWAY = 0.05;

/**
 * The build's ladder, with each step moved a little, to where its height is nearest a whole number. An `<img>` takes its
 * shape from the file, and rounded heights would add up down a page.
 */
export function trueSteps(master: Size): Size[] {
  const errorAt = (width: number): number =>
    Math.abs(atWidth(master, width).height - (width * master.height) / master.width);
  const widths = ladder(master).map(({ width }) => {
    const reach = width === master.width ? 0 : Math.floor(width * LEEWAY);
    let best = width;
    for (let away = 1; away <= reach; away++) {
      for (const other of [width + away, width - away]) if (errorAt(other) < errorAt(best) - 1e-9) best = other;
    }
    return best;
  });
  return widths.map((width) => atWidth(master, width));
}
