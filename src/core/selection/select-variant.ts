import type { Size } from '../helpers/size.js';

export function assertRequestSize(width: number, height: number): void {
  if (!(width > 0 && height > 0 && Number.isFinite(width) && Number.isFinite(height))) {
    throw new RangeError(`Width and height must be finite and above zero, but are ${width} and ${height}.`);
  }
}

/** The first variant that is large enough on both axes, else the last. Neither sorts nor rounds. */
export function selectVariant<T extends Size>(variants: readonly T[], width: number, height: number): T {
  assertRequestSize(width, height);
  const variant = variants.find((each) => each.width >= width && each.height >= height) ?? variants.at(-1);
  if (!variant) throw new RangeError('The list of variants is empty. Give at least one.');
  return variant;
}
