import { intersect, pixelsOf, rectOf, type Rect } from '../../../core/helpers/rect.js';
import type { Size } from '../../../core/helpers/size.js';
import type { Soon } from '../../../core/helpers/soon.js';

export type TileBitmap = CanvasImageSource & Size;

/** Whole pixels of its level. */
export interface Tile extends Rect {
  readonly column: number;
  readonly row: number;
}

/** One resolution of an image, in tiles. Its size is exact, so the last row and column of pixels may lie partly outside. */
export interface TileLevel extends Size {
  readonly tileWidth: number;
  readonly tileHeight: number;
  /** What stands in for its tiles. */
  readonly coarser?: TileLevel;
  /** The tile, if it is at hand. */
  peek(tile: Tile): TileBitmap | undefined;
  get(tile: Tile, signal?: AbortSignal): Soon<TileBitmap>;
}

export type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

export const keyOf = ({ column, row }: Tile): string => `${column},${row}`;

/** A rectangle of one size of an image, in another size of it. */
export function rescale({ x, y, width, height }: Rect, from: Size, to: Size): Rect {
  const [across, down] = [to.width / from.width, to.height / from.height];
  return { x: x * across, y: y * down, width: width * across, height: height * down };
}

/** The tiles that a rectangle touches, from its centre outward. */
export function tilesOver(level: TileLevel, rect: Rect): Tile[] {
  const { tileWidth: width, tileHeight: height } = level;
  const whole = pixelsOf(rectOf(level));
  const part = intersect(pixelsOf(rect), whole);
  const tiles: Tile[] = [];
  if (!part.width || !part.height) return tiles;
  for (let row = Math.floor(part.y / height); row * height < part.y + part.height; row++) {
    for (let column = Math.floor(part.x / width); column * width < part.x + part.width; column++) {
      tiles.push({ column, row, ...intersect({ x: column * width, y: row * height, width, height }, whole) });
    }
  }
  const distance = (tile: Tile): number =>
    Math.hypot(2 * (tile.x - part.x) + tile.width - part.width, 2 * (tile.y - part.y) + tile.height - part.height);
  return tiles.sort((a, b) => distance(a) - distance(b));
}

/** Replaces what is there, so that nothing shows through a transparent tile. On whole pixels, tiles meet with no seam. */
export function putTile(context: Context, bitmap: CanvasImageSource, { x, y, width, height }: Rect): void {
  context.clearRect(x, y, width, height);
  context.drawImage(bitmap, x, y, width, height);
}

/** Fills a tile's place with what is at hand of the coarser levels, the finest on top. */
export function putStandIns(context: Context, level: TileLevel, tile: Tile): void {
  const levels: TileLevel[] = [];
  for (let each = level.coarser; each; each = each.coarser) levels.unshift(each);
  context.save();
  context.beginPath();
  context.rect(tile.x, tile.y, tile.width, tile.height);
  context.clip();
  for (const coarse of levels) {
    for (const part of tilesOver(coarse, rescale(tile, level, coarse))) {
      const bitmap = coarse.peek(part);
      if (bitmap) putTile(context, bitmap, rescale(part, coarse, level));
    }
  }
  context.restore();
}

/** For a tile that cannot be had: loads the finest level that covers it and can. Resolves to whether there was one. */
export async function loadStandIn(level: TileLevel, tile: Tile, signal?: AbortSignal): Promise<boolean> {
  for (let coarse = level.coarser; coarse && !signal?.aborted; coarse = coarse.coarser) {
    const parts = tilesOver(coarse, rescale(tile, level, coarse));
    const results = await Promise.allSettled(parts.map(async (part) => coarse.get(part, signal)));
    if (results.every(({ status }) => status === 'fulfilled')) return true;
  }
  return false;
}
