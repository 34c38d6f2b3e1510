import { area, type Size } from '../../../core/helpers/size.js';

/** Up to this many pixels, a whole variant costs less than its tiles would. */
export const FEW_PIXELS = 512 * 512;

/** Whether most of a large variant would go unused. `part` and `whole` are in one unit, and `need` is the variant's size. */
export const isSmallPart = (part: Size, whole: Size, need: Size): boolean =>
  area(need) > FEW_PIXELS && area(part) < area(whole) / 2;
