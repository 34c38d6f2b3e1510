import type { Rect } from '../../../core/helpers/rect.js';
import { allReady, whenReady, type Soon } from '../../../core/helpers/soon.js';
import { putTile, tilesOver, type Tile, type TileBitmap, type TileLevel } from './tile-level.js';

/** Whole pixels of a level, on one canvas. Scaled from there, they have no seams. */
export function joinTiles(
  level: TileLevel,
  region: Rect,
  get: (tile: Tile) => Soon<TileBitmap>,
): Soon<OffscreenCanvas> {
  const context = new OffscreenCanvas(region.width, region.height).getContext('2d')!;
  context.translate(-region.x, -region.y);
  const drawn = tilesOver(level, region).map((tile) =>
    whenReady(get(tile), (bitmap) => putTile(context, bitmap, tile)),
  );
  return whenReady(allReady(drawn), () => context.canvas);
}
