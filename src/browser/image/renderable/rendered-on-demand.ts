import { rectOf, roundUp, transformRect, type Rect } from '../../../core/helpers/rect.js';
import { area, sameSize, type Size } from '../../../core/helpers/size.js';
import { isPending, whenReady, type Soon } from '../../../core/helpers/soon.js';
import { TileCache } from '../../load/pixels/tile-cache.js';
import { keyOf, type TileLevel } from '../../load/pixels/tile-level.js';
import { MAX_AREA, OnDemandImage } from '../multi-resolution/on-demand-image.js';
import type { Bitmap } from '../pixels/bitmap.js';
import { bitmapOf, TILE_SIDE } from '../rendered/tiled-view.js';
import type { Rendering } from './rendering.js';

interface Renderable {
  readonly bounds: Rect;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly isDynamic: boolean;
  readonly revision: number;
  watchChanges(changed: () => void): () => void;
  renderSoon(request: { transform: DOMMatrix2DInit; areaOfInterest?: Rect; isLazy: boolean }): Soon<Rendering>;
}

/** An operation may read around a tile, as a blur does, without having asked for more. */
const MARGIN_PX = 64;

/** The transform that makes bounds fill a size. */
export function filling(bounds: Rect, { width, height }: Size): DOMMatrixReadOnly {
  if (!bounds.width || !bounds.height) {
    throw new RangeError('The image is empty, so it cannot be scaled. Check its crop.');
  }
  const [a, d] = [width / bounds.width, height / bounds.height];
  return new DOMMatrixReadOnly([a, 0, 0, d, -bounds.x * a, -bounds.y * d]);
}

/** A renderable as a multi-resolution image. */
export class RenderedOnDemand extends OnDemandImage {
  readonly #renderable: Renderable;
  #latest?: { readonly level: TileLevel; readonly revision: number; readonly tiles: TileCache<Bitmap> };

  constructor(renderable: Renderable) {
    super(renderable.bounds, { properties: renderable.properties });
    this.#renderable = renderable;
  }

  override get isDynamic(): boolean {
    return this.#renderable.isDynamic;
  }

  override get revision(): number {
    return this.#renderable.revision;
  }

  override watchChanges(changed: () => void): () => void {
    return this.#renderable.watchChanges(() => changed());
  }

  override flush(): void {
    super.flush();
    this.#latest?.tiles.flush();
  }

  override levelFor(need: Size, isPart: boolean): TileLevel | undefined {
    if (!isPart && area(need) <= MAX_AREA) return undefined;
    const size = { width: roundUp(need.width) || 1, height: roundUp(need.height) || 1 };
    const { revision, isDynamic } = this;
    const last = this.#latest;
    if (last?.revision === revision && sameSize(last.level, size)) return last.level;
    const tiles = new TileCache<Bitmap>({ owner: this, isDynamic });
    const level: TileLevel = {
      ...size,
      tileWidth: TILE_SIDE,
      tileHeight: TILE_SIDE,
      // What was last drawn stands in, and is never made again.
      coarser: last && {
        ...last.level,
        coarser: undefined,
        get: () => Promise.reject(new Error('It is out of date.')),
      },
      peek: (tile) => tiles.peek(keyOf(tile)),
      get: (tile, signal) => tiles.get(keyOf(tile), (own) => this.#render(size, tile, own), signal),
    };
    this.#latest = { level, revision, tiles };
    return level;
  }

  protected make(size: Size): Soon<Bitmap> {
    return this.#render(size, rectOf(size));
  }

  #render(size: Size, { x, y, width, height }: Rect, signal?: AbortSignal): Soon<Bitmap> {
    const transform = filling(this.#renderable.bounds, size);
    const around = { x: x - MARGIN_PX, y: y - MARGIN_PX, width: width + 2 * MARGIN_PX, height: height + 2 * MARGIN_PX };
    const areaOfInterest = transformRect(around, transform.inverse());
    return whenReady(this.#renderable.renderSoon({ transform, areaOfInterest, isLazy: true }), (rendering) => {
      const bitmap = bitmapOf(rendering, { x, y, width, height }, signal);
      // Nobody else has this rendering, so its tiles would only crowd the cache.
      if (isPending(bitmap)) return bitmap.finally(() => rendering.flush());
      rendering.flush();
      return bitmap;
    });
  }
}
