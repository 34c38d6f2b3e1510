import type { Size } from '../../core/helpers/size.js';
import { atWidth } from '../../core/selection/ladder.js';

const WIDTHS = [64, 96, 128, 160, 200, 256, 320, 400, 500, 640, 800, 1000, 1280, 1600, 2000, 2560, 3200, 4096];

/** The sizes that the handler made before 0.4.0. Those in its cache still serve, so that an upgrade encodes nothing again. */
export const earlierSteps = (master: Size): Size[] =>
  WIDTHS.map((width) => atWidth(master, Math.min(width, master.width)));
