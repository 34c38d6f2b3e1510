import type { Size } from '../../../core/helpers/size.js';

/** Pixels that a canvas can draw. */
export type Bitmap = ImageBitmap | OffscreenCanvas | HTMLCanvasElement | HTMLImageElement;

export const sizeOf = (bitmap: Bitmap | ImageData): Size =>
  'naturalWidth' in bitmap ? { width: bitmap.naturalWidth, height: bitmap.naturalHeight } : bitmap;

export const blankContext = (
  { width, height }: Size,
  settings?: CanvasRenderingContext2DSettings,
): OffscreenCanvasRenderingContext2D => new OffscreenCanvas(width, height).getContext('2d', settings)!;

export function toBitmap(pixels: Bitmap | ImageData): Bitmap {
  if (!(pixels instanceof ImageData)) return pixels;
  const context = blankContext(pixels);
  context.putImageData(pixels, 0, 0);
  return context.canvas;
}

export function redraw(bitmap: Bitmap, size: Size = sizeOf(bitmap)): OffscreenCanvasRenderingContext2D {
  const context = blankContext(size);
  context.drawImage(bitmap, 0, 0, size.width, size.height);
  return context;
}

/** A copy of a bitmap's pixels. Throws a `SecurityError` for one from another origin without CORS. */
export function toImageData(bitmap: Bitmap, size: Size = sizeOf(bitmap)): ImageData {
  return redraw(bitmap, size).getImageData(0, 0, size.width, size.height);
}
