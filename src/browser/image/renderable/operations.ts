import type { AnyImage } from '../multi-resolution/multi-resolution-image.js';
import { blankContext, toBitmap } from '../pixels/bitmap.js';
import { applyColorMatrix, assertColorMatrix, type ColorMatrix } from '../pixels/color-matrix.js';
import { intersect, rectOf, transformRect, type Rect } from '../../../core/helpers/rect.js';
import { Raster, rasterOver } from '../rendered/raster.js';
import { toMatrix } from './renderable-image.js';
import { RenderableOperation, type Operation } from './renderable-operation.js';

const CROP: Operation<Rect> = {
  validate({ x, y, width, height }) {
    if (!(Number.isFinite(x + y + width + height) && width >= 0 && height >= 0)) {
      throw new RangeError('A crop takes finite x, y, width and height, with no negative side.');
    }
  },
  bounds: ([source], rect) => intersect(source!, rect),
  renderTile(tile, [source], rect, { transform }) {
    source!.copyData(tile);
    if (!transform.b && !transform.c) return;
    // Turned or skewed, the rectangle no longer fills its box.
    const { a, b, c, d, e, f } = transform.inverse();
    for (let y = tile.y + 0.5; y < tile.y + tile.height; y++) {
      for (let x = tile.x + 0.5; x < tile.x + tile.width; x++) {
        const [u, v] = [a * x + c * y + e - rect.x, b * x + d * y + f - rect.y];
        if (!(u >= 0 && v >= 0 && u <= rect.width && v <= rect.height)) tile.setRGB(x - 0.5, y - 0.5, 0);
      }
    }
  },
};

const AFFINE: Operation<{ transform: DOMMatrix2DInit }> = {
  validate({ transform }) {
    if (Number.isNaN(toMatrix(transform).inverse().a)) {
      throw new RangeError('The transform flattens the image. Give one that has an inverse.');
    }
  },
  bounds: ([source], { transform }) => transformRect(source!, toMatrix(transform)),
  // The transform travels down to the source, so pixels are resampled once however many there are.
  mapContext: (context, { transform }) => ({
    transform: context.transform.multiply(toMatrix(transform)),
    areaOfInterest: transformRect(context.areaOfInterest, toMatrix(transform).inverse()),
  }),
  renderTile(tile, [source]) {
    source!.copyData(tile);
  },
};

const COLOR_MATRIX: Operation<{ matrix: ColorMatrix }> = {
  validate: ({ matrix }) => assertColorMatrix(matrix),
  renderTile(tile, [source], { matrix }) {
    source!.copyData(tile);
    for (let y = tile.y; y < tile.y + tile.height; y++) applyColorMatrix(tile.row(y), matrix);
  },
};

interface CompositeParameters {
  mode: GlobalCompositeOperation;
  opacity: number;
}

const COMPOSITE: Operation<CompositeParameters> = {
  validate({ mode, opacity }) {
    const context = Object.assign(blankContext({ width: 1, height: 1 }), { globalCompositeOperation: mode });
    if (context.globalCompositeOperation !== mode) {
      throw new TypeError(`"${mode}" is not a canvas composite operation.`);
    }
    if (!(opacity >= 0 && opacity <= 1)) throw new RangeError(`opacity must be from 0 to 1, but is ${opacity}.`);
  },
  renderTile(tile, [below, above], { mode, opacity }) {
    const context = blankContext(tile);
    context.putImageData(below!.copyData(tile).toImageData(), 0, 0);
    context.globalCompositeOperation = mode;
    context.globalAlpha = opacity;
    context.drawImage(toBitmap(above!.copyData(new Raster(tile)).toImageData()), 0, 0);
    tile.setRect(rasterOver(context.getImageData(0, 0, tile.width, tile.height), tile));
  },
};

/** The part of an image within a rectangle, which keeps its place. */
export const crop = (source: AnyImage, rect: Rect): RenderableOperation<Rect> =>
  new RenderableOperation(CROP, [source], rectOf(rect));

export const affine = (
  source: AnyImage,
  transform: DOMMatrix2DInit,
): RenderableOperation<{ transform: DOMMatrix2DInit }> =>
  new RenderableOperation(AFFINE, [source], { transform: toMatrix(transform) });

export const colorMatrix = (source: AnyImage, matrix: ColorMatrix): RenderableOperation<{ matrix: ColorMatrix }> =>
  new RenderableOperation(COLOR_MATRIX, [source], { matrix });

/** `above` drawn on `below`, over the union of their bounds. */
export const composite = (
  below: AnyImage,
  above: AnyImage,
  { mode = 'source-over', opacity = 1 }: Partial<CompositeParameters> = {},
): RenderableOperation<CompositeParameters> => new RenderableOperation(COMPOSITE, [below, above], { mode, opacity });
