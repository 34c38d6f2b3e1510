import type { Rect } from '../../../core/helpers/rect.js';
import type { Size } from '../../../core/helpers/size.js';
import { whenReady, type Soon } from '../../../core/helpers/soon.js';
import type { TileLevel } from '../../load/pixels/tile-level.js';
import { MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import type { ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import { toBitmap, type Bitmap } from '../pixels/bitmap.js';
import { Raster } from './raster.js';

export const TILE_SIDE = 256;

interface Tiled extends Rect {
  readonly properties: Readonly<Record<string, unknown>>;
  readInto(raster: Raster, signal?: AbortSignal): Soon<Raster>;
}

/** A bitmap of one rectangle of a rendered image. It reads only the tiles under that. */
export const bitmapOf = (image: Tiled, rect: Rect, signal?: AbortSignal): Soon<Bitmap> =>
  whenReady(image.readInto(new Raster(rect), signal), (raster) => toBitmap(raster.toImageData()));

/** A rendered image as a multi-resolution one. Its tiles are live, and cached by itself if at all, so this keeps nothing. */
export class TiledView extends MultiResolutionImage {
  readonly #variants: readonly ResolutionVariant[];
  readonly #level: TileLevel;

  constructor(image: Tiled) {
    super(image, { properties: image.properties });
    this.#variants = Object.freeze([this.createVariant(image, () => bitmapOf(image, image))]);
    this.#level = {
      width: image.width,
      height: image.height,
      tileWidth: TILE_SIDE,
      tileHeight: TILE_SIDE,
      peek: () => undefined,
      get: (tile, signal) => bitmapOf(image, { ...tile, x: image.x + tile.x, y: image.y + tile.y }, signal),
    };
  }

  override get isDynamic(): boolean {
    return true;
  }

  override levelFor(_need: Size, isPart: boolean): TileLevel | undefined {
    return isPart ? this.#level : undefined;
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#variants;
  }
}
