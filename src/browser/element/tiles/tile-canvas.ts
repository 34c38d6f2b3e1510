import { rectOf, union, type Rect } from '../../../core/helpers/rect.js';
import type { Size } from '../../../core/helpers/size.js';
import { keyOf, putStandIns, putTile, rescale, type Tile, type TileLevel } from '../../load/pixels/tile-level.js';

/** The tiles in view, joined at their own resolution. The browser scales the whole, so there are no seams at any scale. */
export class TileCanvas {
  readonly node: HTMLCanvasElement;
  readonly level: TileLevel;
  /** In the level's pixels. */
  readonly region: Rect;
  readonly #context: CanvasRenderingContext2D;
  readonly #drawn = new Set<string>();

  /** It starts out as `beneath`, with all that `before` had on top. */
  constructor(
    document: Document,
    level: TileLevel,
    tiles: readonly Tile[],
    before?: TileCanvas,
    beneath?: CanvasImageSource,
  ) {
    this.level = level;
    this.region = tiles.map(rectOf).reduce(union);
    const { x, y, width, height } = this.region;
    this.node = Object.assign(document.createElement('canvas'), { width, height });
    this.#context = this.node.getContext('2d')!;
    this.#context.translate(-x, -y);
    if (beneath) this.#context.drawImage(beneath, 0, 0, level.width, level.height);
    const isSameLevel = before?.level === level;
    const [kept, others] = [new Set<Tile>(), new Set<Tile>()];
    for (const tile of tiles) (isSameLevel && before.has(tile) ? kept : others).add(tile);
    for (const tile of others) putStandIns(this.#context, level, tile);
    if (before && beneath) putTile(this.#context, before.node, rescale(before.region, before.level, level));
    else if (before) this.#copy(before);
    for (const tile of kept) this.#drawn.add(keyOf(tile));
  }

  has(tile: Tile): boolean {
    return this.#drawn.has(keyOf(tile));
  }

  covers({ x, y, width, height }: Rect): boolean {
    const { region } = this;
    return (
      x >= region.x && y >= region.y && x + width <= region.x + region.width && y + height <= region.y + region.height
    );
  }

  put(tile: Tile, bitmap: CanvasImageSource): void {
    putTile(this.#context, bitmap, tile);
    this.#drawn.add(keyOf(tile));
  }

  putStandIns(tile: Tile): void {
    if (!this.has(tile)) putStandIns(this.#context, this.level, tile);
  }

  /** Where it lies on a picture of this size. */
  placeOn(picture: Size): Rect {
    return rescale(this.region, this.level, picture);
  }

  /** Frees its pixels now, and not when it is collected. */
  dispose(): void {
    this.node.remove();
    this.node.width = 0;
  }

  #copy({ node, region, level }: TileCanvas): void {
    const { x, y, width, height } = rescale(region, level, this.level);
    this.#context.drawImage(node, x, y, width, height);
  }
}
