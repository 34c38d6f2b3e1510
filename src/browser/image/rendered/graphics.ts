import type { Rect } from '../../../core/helpers/rect.js';
import { blankContext } from '../pixels/bitmap.js';
import type { Raster, Storage } from './raster.js';

/** A canvas context that draws on a writable image. */
export type Graphics = OffscreenCanvasRenderingContext2D & {
  /** Writes what has been drawn to the image's `ImageData` now, and not at the end of the running script. */
  dispose(): void;
};

/** All that read or write a context's pixels. */
const DRAWING = [
  'clearRect',
  'drawImage',
  'fill',
  'fillRect',
  'fillText',
  'getImageData',
  'putImageData',
  'reset',
  'stroke',
  'strokeRect',
  'strokeText',
] as const;

/** A canvas rounds translucent colours, so only the pixels that were drawn on are taken from it. Returns where those are. */
function copyChanges(before: ImageData, after: ImageData, raster: Raster): Rect | undefined {
  const [old, drawn] = [new Uint32Array(before.data.buffer), new Uint32Array(after.data.buffer)];
  const bytes = new DataView(after.data.buffer);
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (let i = 0; i < drawn.length; i++) {
    if (drawn[i] === old[i]) continue;
    const [x, y, rgba] = [i % after.width, Math.floor(i / after.width), bytes.getUint32(i * 4)];
    raster.setRGB(x, y, (rgba >>> 8) | (rgba << 24));
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), y + 1];
  }
  return right ? { x: left, y: top, width: right - left, height: bottom - top } : undefined;
}

/** A run of drawing calls copies the pixels to the canvas once, and back when they are next read or the script ends. */
export function createGraphics(raster: Raster, storage: Storage, wrote: (rect: Rect) => void): Graphics {
  const context = blankContext(raster, { willReadFrequently: true });
  const { getImageData, putImageData } = Object.getPrototypeOf(context) as Graphics;
  const read = (): ImageData => getImageData.call(context, 0, 0, raster.width, raster.height);
  let before: ImageData | undefined;

  function settle(): void {
    const unchanged = before;
    if (!unchanged) return;
    before = storage.settle = undefined;
    const rect = copyChanges(unchanged, read(), raster);
    if (rect) wrote(rect);
  }

  function begin(): void {
    if (before) return;
    putImageData.call(context, raster.toImageData(), 0, 0, 0, 0, raster.width, raster.height);
    before = read();
    storage.settle = settle;
    queueMicrotask(settle);
  }

  for (const name of DRAWING) {
    const draw = context[name] as (...values: unknown[]) => unknown;
    const value = (...values: unknown[]): unknown => {
      begin();
      return draw.apply(context, values);
    };
    Object.defineProperty(context, name, { value, configurable: true, writable: true });
  }
  return Object.assign(context, { dispose: settle });
}
