import type { Size } from './size.js';

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

const between = (left: number, top: number, right: number, bottom: number): Rect => ({
  x: left + 0,
  y: top + 0,
  width: Math.max(0, right - left),
  height: Math.max(0, bottom - top),
});

export const rectOf = ({ x = 0, y = 0, width, height }: Size & Partial<Rect>): Rect => ({ x, y, width, height });

export const intersect = (a: Rect, b: Rect): Rect =>
  between(
    Math.max(a.x, b.x),
    Math.max(a.y, b.y),
    Math.min(a.x + a.width, b.x + b.width),
    Math.min(a.y + a.height, b.y + b.height),
  );

export const union = (a: Rect, b: Rect): Rect =>
  between(
    Math.min(a.x, b.x),
    Math.min(a.y, b.y),
    Math.max(a.x + a.width, b.x + b.width),
    Math.max(a.y + a.height, b.y + b.height),
  );

type Corner = Pick<Rect, 'x' | 'y'>;

/** The box around a rectangle's corners after a transform. */
export function transformRect({ x, y, width, height }: Rect, matrix: { transformPoint(point: Corner): Corner }): Rect {
  const corners = [x, x + width].flatMap((px) => [y, y + height].map((py) => matrix.transformPoint({ x: px, y: py })));
  const [xs, ys] = [corners.map((corner) => corner.x), corners.map((corner) => corner.y)];
  return width && height
    ? between(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys))
    : between(0, 0, 0, 0);
}

/** Matrices may be held in single precision, and 200.00001 must not become 201. */
const SLACK = 1e-3;

export const roundUp = (value: number): number => Math.ceil(value - SLACK);

/** The whole pixels that a rectangle touches. */
export const pixelsOf = ({ x, y, width, height }: Rect): Rect =>
  between(Math.floor(x + SLACK), Math.floor(y + SLACK), roundUp(x + width), roundUp(y + height));

export function assertInside(inner: Rect, outer: Rect): void {
  const { x, y, width, height } = inner;
  const isWhole = [x, y, width, height].every(Number.isInteger) && width >= 0 && height >= 0;
  if (
    !isWhole ||
    x < outer.x ||
    y < outer.y ||
    x + width > outer.x + outer.width ||
    y + height > outer.y + outer.height
  ) {
    throw new RangeError(
      `${width}×${height} at ${x},${y} must be whole pixels within ${outer.width}×${outer.height} at ${outer.x},${outer.y}.`,
    );
  }
}
