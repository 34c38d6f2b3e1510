export { BaseMultiResolutionImage } from './multi-resolution/base-multi-resolution-image.js';
export { variantCache } from '../load/pixels/bitmap-cache.js';
export type { Bitmap } from './pixels/bitmap.js';
export type { ColorMatrix } from './pixels/color-matrix.js';
export { cursor, imageSet, setFavicon } from './display/css.js';
export { drawImage, type DrawOptions } from './display/draw-image.js';
export { disabled, greyscale, lightened, tinted } from './multi-resolution/effects.js';
export { getScaledInstance, type ScaleMethod } from './rendered/get-scaled-instance.js';
export { loadImage, type LoadImageOptions } from './multi-resolution/load-image.js';
export {
  MultiResolutionImage,
  type AnyImage,
  type Chooser,
  type ImageLike,
  type ImageOptions,
  type ImageUpdate,
  type Mapper,
} from './multi-resolution/multi-resolution-image.js';
export { affine, colorMatrix, composite, crop } from './renderable/operations.js';
export {
  exportPixels,
  importPixels,
  type PackedLayout,
  type PackedOptions,
  type PackedPixels,
} from './rendered/packed-layouts.js';
export { paintImage, type Painter } from './multi-resolution/paint-image.js';
export { Raster } from './rendered/raster.js';
export type { Rect } from '../../core/helpers/rect.js';
export { RenderableImage, type RenderContext, type RenderRequest } from './renderable/renderable-image.js';
export { RenderableOperation, type Operation } from './renderable/renderable-operation.js';
export type { Graphics } from './rendered/graphics.js';
export { RenderedImage, type RenderedImageOptions } from './rendered/rendered-image.js';
export { Rendering, type RenderHints, type RenderingOptions } from './renderable/rendering.js';
export type { ResolutionVariant } from './multi-resolution/resolution-variant.js';
export { toRenderable } from './renderable/to-renderable.js';
export { WritableImage, type TileObserver, type WritableImageOptions } from './rendered/writable-image.js';
