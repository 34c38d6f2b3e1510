import { assertInside, intersect, rectOf, type Rect } from '../../core/rect.js';
import { Raster } from './raster.js';

export interface TileGrid {
  tileWidth?: number;
  tileHeight?: number;
  /** Where tile 0,0 begins. */
  tileGridXOffset?: number;
  tileGridYOffset?: number;
}

export interface RenderedImageOptions extends TileGrid {
  properties?: Readonly<Record<string, unknown>>;
  sources?: readonly RenderedImage[];
}

/** Pixels in a grid of tiles. One tile covers it all by default. */
export abstract class RenderedImage implements Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly tileGridXOffset: number;
  readonly tileGridYOffset: number;
  readonly properties: Readonly<Record<string, unknown>>;
  /** The images that this one is computed from. */
  readonly sources: readonly RenderedImage[];

  constructor(bounds: Rect, options: RenderedImageOptions = {}) {
    ({ x: this.x, y: this.y, width: this.width, height: this.height } = bounds);
    this.tileWidth = options.tileWidth ?? (bounds.width || 1);
    this.tileHeight = options.tileHeight ?? (bounds.height || 1);
    this.tileGridXOffset = options.tileGridXOffset ?? bounds.x;
    this.tileGridYOffset = options.tileGridYOffset ?? bounds.y;
    const grid = [this.tileWidth, this.tileHeight, this.tileGridXOffset, this.tileGridYOffset];
    if (!grid.every(Number.isInteger) || this.tileWidth < 1 || this.tileHeight < 1) {
      throw new RangeError(
        `Tile sizes must be whole numbers above zero, and offsets whole numbers, but are ${grid.join(', ')}.`,
      );
    }
    this.properties = Object.freeze({ ...options.properties });
    this.sources = Object.freeze([...(options.sources ?? [])]);
  }

  /** The range of tile indices: `x` and `y` are the first, `width` and `height` the counts. */
  get tiles(): Rect {
    return this.#tilesOver(this);
  }

  /** A live view, cut to the image's bounds. Throws a `RangeError` outside `tiles`. */
  abstract getTile(tileX: number, tileY: number): Raster;

  /** A copy of a rectangle that lies within the image; all of it by default. */
  getData(rect: Rect = this): Raster {
    assertInside(rect, this);
    return this.copyData(new Raster(rect));
  }

  /** Copies into the part of `raster` that the image covers, and leaves the rest of it alone. */
  copyData(raster: Raster = new Raster(this)): Raster {
    const { x, y, width, height } = this.#tilesOver(intersect(this, raster));
    for (let tileY = y; tileY < y + height; tileY++) {
      for (let tileX = x; tileX < x + width; tileX++) raster.setRect(this.getTile(tileX, tileY));
    }
    return raster;
  }

  protected tileRect(tileX: number, tileY: number): Rect {
    assertInside({ x: tileX, y: tileY, width: 1, height: 1 }, this.tiles);
    const { tileWidth: width, tileHeight: height } = this;
    return intersect(this, {
      x: this.tileGridXOffset + tileX * width,
      y: this.tileGridYOffset + tileY * height,
      width,
      height,
    });
  }

  #tilesOver({ x, y, width, height }: Rect): Rect {
    const column = (px: number): number => Math.floor((px - this.tileGridXOffset) / this.tileWidth);
    const row = (py: number): number => Math.floor((py - this.tileGridYOffset) / this.tileHeight);
    if (!width || !height) return rectOf({ width: 0, height: 0 });
    return {
      x: column(x),
      y: row(y),
      width: column(x + width - 1) - column(x) + 1,
      height: row(y + height - 1) - row(y) + 1,
    };
  }
}
