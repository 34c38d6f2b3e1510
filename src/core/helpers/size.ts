export interface Size {
  readonly width: number;
  readonly height: number;
}

export const area = ({ width, height }: Size): number => width * height;

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

export const scaleSize = ({ width, height }: Size, x: number, y: number = x): Size => ({
  width: width * x,
  height: height * y,
});

/** Whole pixels, and at least one on each axis. */
export const roundSize = ({ width, height }: Size): Size => ({
  width: Math.round(width) || 1,
  height: Math.round(height) || 1,
});

export const isDrawable = ({ width, height }: Size): boolean =>
  width > 0 && height > 0 && Number.isFinite(width + height);

/** The size at which a value of `object-fit` draws a picture. */
export function fittedSize(base: Size, box: Size, fit: string): Size {
  if (fit === 'fill') return box;
  if (fit === 'none') return base;
  const scales = [box.width / base.width, box.height / base.height];
  if (fit === 'cover') return scaleSize(base, Math.max(...scales));
  if (fit === 'scale-down') scales.push(1);
  return scaleSize(base, Math.min(...scales));
}

/** From text such as `48x32`. */
export function parseSize(text: string | null | undefined): Size | undefined {
  const [width, height] = text?.split('x').map(Number) ?? [];
  return width && height ? { width, height } : undefined;
}
