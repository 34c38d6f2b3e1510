import { intersect, pixelsOf, transformRect, type Rect } from '../../../core/helpers/rect.js';
import { area } from '../../../core/helpers/size.js';
import { allReady, whenReady, type Soon } from '../../../core/helpers/soon.js';
import { keyOf, tilesOver, type Tile, type TileBitmap, type TileLevel } from '../../load/pixels/tile-level.js';
import { MAX_AREA } from '../multi-resolution/on-demand-image.js';
import { joinTiles } from '../../load/pixels/join-tiles.js';
import type { RenderContext } from './renderable-image.js';
import { filling } from './rendered-on-demand.js';

/** Gives the source pixels under one tile of a rendering, and their place in the image's coordinates. */
export type Supply = (
  tile: Rect,
  signal: AbortSignal,
) => Soon<{ readonly bitmap: CanvasImageSource; readonly place: Rect } | undefined>;

/** Smoothing reads this far around a pixel. */
const FILTER_PX = 2;

/** An area that one canvas could hold is fetched ahead, so that its rendering is read with no wait, as any other is. */
export function tileSupply(level: TileLevel, bounds: Rect, context: RenderContext): Soon<Supply> {
  const toLevel = filling(bounds, level);
  const fromPixels = toLevel.multiply(context.transform.inverse());
  const wanted = pixelsOf(transformRect(context.areaOfInterest, toLevel));
  const held = new Map<string, TileBitmap>();

  const supply: Supply = (rect, signal) => {
    const { x, y, width, height } = transformRect(rect, fromPixels);
    const reach = area({ width, height }) === area(rect) && Number.isInteger(x) && Number.isInteger(y) ? 0 : FILTER_PX;
    const region = intersect(
      wanted,
      pixelsOf({ x: x - reach, y: y - reach, width: width + 2 * reach, height: height + 2 * reach }),
    );
    if (!area(region)) return undefined;
    const get = (tile: Tile): Soon<TileBitmap> => held.get(keyOf(tile)) ?? level.get(tile, signal);
    return whenReady(joinTiles(level, region, get), (bitmap) => ({
      bitmap,
      place: transformRect(region, toLevel.inverse()),
    }));
  };

  const ahead = context.isLazy || area(wanted) > MAX_AREA ? [] : tilesOver(level, wanted);
  const fetched = ahead.map((tile) =>
    whenReady(level.get(tile, context.signal), (bitmap) => held.set(keyOf(tile), bitmap)),
  );
  return whenReady(allReady(fetched), () => supply);
}
