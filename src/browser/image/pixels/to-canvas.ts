import { sizeOf, type Bitmap } from './bitmap.js';

/** A canvas element of its own: a bitmap may be shown by several elements, or be dropped by the cache. */
export function toCanvas(bitmap: Bitmap): HTMLCanvasElement {
  const { width, height } = sizeOf(bitmap);
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d')!.drawImage(bitmap, 0, 0);
  return canvas;
}
