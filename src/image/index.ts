export { BaseMultiResolutionImage } from './base-multi-resolution-image.js';
export { variantCache } from './bitmap-cache.js';
export type { Bitmap } from './bitmap.js';
export type { ColorMatrix } from './color-matrix.js';
export { cursor, imageSet, setFavicon } from './css.js';
export { drawImage, type DrawOptions } from './draw-image.js';
export { disabled, greyscale, lightened, tinted } from './effects.js';
export { getScaledInstance, type ScaleMethod } from './get-scaled-instance.js';
export { loadImage, type LoadImageOptions } from './load-image.js';
export type {
  Chooser,
  ImageLike,
  ImageOptions,
  ImageUpdate,
  Mapper,
  MultiResolutionImage,
} from './multi-resolution-image.js';
export { affine, colorMatrix, composite, crop } from './operations.js';
export {
  exportPixels,
  importPixels,
  type PackedLayout,
  type PackedOptions,
  type PackedPixels,
} from './packed-layouts.js';
export { paintImage, type Painter } from './paint-image.js';
export { Raster } from './raster.js';
export type { Rect } from './rect.js';
export type { RenderableImage, RenderContext, RenderRequest } from './renderable-image.js';
export { RenderableOperation, type Operation } from './renderable-operation.js';
export type { RenderedImage } from './rendered-image.js';
export type { Rendering, RenderHints } from './rendering.js';
export type { ResolutionVariant } from './resolution-variant.js';
export { toRenderable } from './to-renderable.js';
export { WritableImage, type TileObserver, type WritableImageOptions } from './writable-image.js';
