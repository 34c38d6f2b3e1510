import type { Pyramid } from '../../../core/manifest/manifest.js';
import { pixelsOf, rectOf } from '../../../core/helpers/rect.js';
import { isEnough } from '../../../core/selection/resolve.js';
import { scaleSize, type Size } from '../../../core/helpers/size.js';
import type { Level } from '../../../core/tiles/pyramid-geometry.js';
import { joinTiles } from '../pixels/join-tiles.js';
import { TileCache, type TileCacheOptions } from '../pixels/tile-cache.js';
import { keyOf, type Tile, type TileLevel } from '../pixels/tile-level.js';
import { loadGeometry } from './load-geometry.js';
import { takeTurns } from './take-turns.js';
import { TileFetcher, type TileOptions } from './tile-fetcher.js';

export interface OpenPyramid {
  /** Whether its tiles' format has no transparency. */
  readonly isOpaque: boolean;
  /** The coarsest level that is enough, else the finest. */
  levelFor(need: Size): TileLevel;
  /** All of the image, at a size that one canvas can hold. */
  drawWhole(context: CanvasDrawImage, size: Size, signal?: AbortSignal): Promise<void>;
  flush(): void;
}

export async function openPyramid(
  logicalUrl: string,
  pyramid: Pyramid,
  options: TileOptions & TileCacheOptions<ImageBitmap>,
): Promise<OpenPyramid> {
  const fetcher = new TileFetcher(logicalUrl, pyramid, options);
  const geometry = await loadGeometry(pyramid, fetcher.credentials);
  const { overlap } = geometry;
  const tiles = new TileCache(options);

  /** The first tile that comes settles it. */
  let { formats } = geometry;

  async function fetchTile(names: string[], signal: AbortSignal): Promise<Blob | HTMLImageElement> {
    let failure: unknown;
    for (const format of formats) {
      for (const name of names) {
        try {
          const file = await takeTurns(() => fetcher.fetch(`${name}.${format}`, signal), signal);
          formats = [format];
          return file;
        } catch (error) {
          signal.throwIfAborted();
          failure ??= error;
        }
      }
    }
    throw failure;
  }

  async function load(level: Level, tile: Tile, signal: AbortSignal): Promise<ImageBitmap> {
    const file = await fetchTile(level.namesOf(tile), signal);
    if (!overlap) return createImageBitmap(file);
    return createImageBitmap(file, tile.column ? overlap : 0, tile.row ? overlap : 0, tile.width, tile.height);
  }

  const levels: TileLevel[] = [];
  for (const level of geometry.levels.toReversed()) {
    const { factor, tileWidth, tileHeight } = level;
    levels.push({
      ...scaleSize(geometry, 1 / factor),
      tileWidth,
      tileHeight,
      coarser: levels.at(-1),
      peek: (tile) => tiles.peek(`${factor} ${keyOf(tile)}`),
      get: (tile, signal) => tiles.get(`${factor} ${keyOf(tile)}`, (own) => load(level, tile, own), signal),
    });
  }
  const levelFor = (need: Size): TileLevel => levels.find((level) => isEnough(level, need)) ?? levels.at(-1)!;

  return {
    get isOpaque() {
      return /^jpe?g$/i.test(formats[0]!);
    },
    levelFor,
    async drawWhole(context, size, signal) {
      const level = levelFor(size);
      const whole = await joinTiles(level, pixelsOf(rectOf(level)), (tile) => level.get(tile, signal));
      context.drawImage(whole, 0, 0, level.width, level.height, 0, 0, size.width, size.height);
    },
    flush: () => tiles.flush(),
  };
}
