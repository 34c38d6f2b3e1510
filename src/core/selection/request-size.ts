import type { Hint } from './hint.js';
import { scaleSize, type Size } from '../helpers/size.js';

/** The linear part of a canvas or CSS matrix. */
export interface Transform {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
}

export interface Drawing {
  readonly hint: Hint;
  readonly base: Size;
  /** The size drawn, before transforms. */
  readonly destination: Size;
  /** The part of the image that is drawn, in base pixels. All of it by default. */
  readonly source?: Size;
  /** Applies after `transform`. */
  readonly deviceScale: { readonly x: number; readonly y: number };
  readonly transform?: Transform;
}

/**
 * The size, in device pixels, that the whole image should have for one drawing. Nothing is rounded.
 * `largest` asks for `Number.MAX_VALUE`, which no variant reaches, so selection takes the last.
 */
export function requestSize({
  hint,
  base,
  destination,
  source = base,
  deviceScale: { x, y },
  transform,
}: Drawing): Size {
  if (hint === 'base') return scaleSize(base, 1);
  if (hint === 'dpi-fit') return scaleSize(base, x, y);
  if (hint === 'largest') return { width: Number.MAX_VALUE, height: Number.MAX_VALUE };
  const { a = 1, b = 0, c = 0, d = 1 } = transform ?? {};
  return scaleSize(
    base,
    Math.abs(destination.width / source.width) * Math.hypot(a * x, b * y),
    Math.abs(destination.height / source.height) * Math.hypot(c * x, d * y),
  );
}
