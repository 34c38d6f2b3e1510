import { assertInside, intersect, rectOf, type Rect } from '../../../core/helpers/rect.js';
import { allReady, whenReady, type Soon } from '../../../core/helpers/soon.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { Raster } from './raster.js';
import { TiledView } from './tiled-view.js';

interface TileGrid {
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
export abstract class RenderedImage implements Rect, ImageLike {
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
  #view?: MultiResolutionImage;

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
    for (const [tileX, tileY] of this.#indicesOver(raster)) raster.setRect(this.getTile(tileX, tileY));
    return raster;
  }

  /** As `getTile`, and waits for a tile that is made asynchronously. An abort stops its making, unless others wait too. */
  async loadTile(tileX: number, tileY: number, { signal }: { signal?: AbortSignal } = {}): Promise<Raster> {
    signal?.throwIfAborted();
    return this.tileSoon(tileX, tileY, signal);
  }

  /** As `getData`, and waits in the same way. */
  async loadData(rect: Rect = this, { signal }: { signal?: AbortSignal } = {}): Promise<Raster> {
    signal?.throwIfAborted();
    assertInside(rect, this);
    return this.readInto(new Raster(rect), signal);
  }

  /** A view that reads the tiles whenever it is drawn, with its top left corner at 0,0. */
  toMultiResolutionImage(): MultiResolutionImage {
    return (this.#view ??= new TiledView(this));
  }

  /** @internal */
  tileSoon(tileX: number, tileY: number, _signal?: AbortSignal): Soon<Raster> {
    return this.getTile(tileX, tileY);
  }

  /** @internal As `copyData`, with a wait only where a tile needs one. */
  readInto(raster: Raster, signal?: AbortSignal): Soon<Raster> {
    const copies = this.#indicesOver(raster).map(([tileX, tileY]) =>
      whenReady(this.tileSoon(tileX, tileY, signal), (tile) => raster.setRect(tile)),
    );
    return whenReady(allReady(copies), () => raster);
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

  #indicesOver(rect: Rect): [tileX: number, tileY: number][] {
    const { x, y, width, height } = this.#tilesOver(intersect(this, rect));
    return Array.from({ length: width * height }, (_, i) => [x + (i % width), y + Math.floor(i / width)]);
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
