import type { Rect } from '../../../core/helpers/rect.js';
import { isPending, whenReady, type Soon } from '../../../core/helpers/soon.js';
import { TileCache } from '../../load/pixels/tile-cache.js';
import { Raster } from '../rendered/raster.js';
import { RenderedImage } from '../rendered/rendered-image.js';
import { TILE_SIDE } from '../rendered/tiled-view.js';

export type RenderHints = Readonly<Record<string, unknown>>;

export interface RenderingOptions {
  /** Fills a transparent tile, and may return a promise. The signal is aborted when nobody waits for the tile any more. */
  readonly paint: (tile: Raster, options: { readonly signal: AbortSignal }) => unknown;
  readonly sources?: readonly Rendering[];
  readonly properties?: Readonly<Record<string, unknown>>;
  /** The hints that were given, and the names of those that it acts on. */
  readonly hints?: RenderHints;
  readonly observes?: readonly string[];
  /** Its tiles are never cached. */
  readonly isDynamic?: boolean;
}

/** The tiles that a painter has had to wait for, by rendering and index. They are its own until it is done, whatever the cache evicts. */
type Waited = Map<Rendering, Map<string, Raster>>;

/** Set while a painter's synchronous part runs. */
let painting: { readonly waited: Waited; readonly signal: AbortSignal } | undefined;

class TileNotReady extends Error {
  readonly wait: (waited: Waited) => Promise<void>;

  constructor(key: string, wait: TileNotReady['wait']) {
    super(`Tile ${key} is made asynchronously, and is not there yet. Await loadTile() or loadData() instead.`);
    this.wait = wait;
  }
}

/** The pixels of a renderable image at one transform. A tile is computed when it is first read, and again after eviction. */
export class Rendering extends RenderedImage {
  /** Those of the hints given that this rendering, or one of its sources, acted on. */
  readonly observedHints: RenderHints;
  readonly #paint: RenderingOptions['paint'];
  readonly #tiles: TileCache<Raster>;

  constructor(
    bounds: Rect,
    { sources = [], properties, hints = {}, observes = [], isDynamic, paint }: RenderingOptions,
  ) {
    super(bounds, {
      tileWidth: TILE_SIDE,
      tileHeight: TILE_SIDE,
      tileGridXOffset: 0,
      tileGridYOffset: 0,
      sources,
      properties,
    });
    const names = new Set([...observes, ...sources.flatMap((source) => Object.keys(source.observedHints))]);
    this.observedHints = Object.freeze(Object.fromEntries(Object.entries(hints).filter(([name]) => names.has(name))));
    this.#paint = paint;
    this.#tiles = new TileCache({ isDynamic });
  }

  /** Throws for a tile that is made asynchronously and is not there yet. */
  getTile(tileX: number, tileY: number): Raster {
    const key = `${tileX},${tileY}`;
    const tile = painting?.waited.get(this)?.get(key) ?? this.tileSoon(tileX, tileY, painting?.signal);
    if (!isPending(tile)) return tile;
    // Whoever waits for it hears of its failure.
    void Promise.allSettled([tile]);
    throw new TileNotReady(key, async (waited) => {
      const ready = await tile;
      waited.set(this, new Map(waited.get(this)).set(key, ready));
    });
  }

  /** Releases the cached tiles, its sources' too. They come back when needed. */
  flush(): void {
    this.#tiles.flush();
    for (const source of this.sources) (source as Rendering).flush();
  }

  /** @internal */
  override tileSoon(tileX: number, tileY: number, signal?: AbortSignal): Soon<Raster> {
    const rect = this.tileRect(tileX, tileY);
    return this.#tiles.get(`${tileX},${tileY}`, (own) => this.#make(rect, new Map(), own), signal);
  }

  /** A painter reads its sources with no thought of waiting. Where it meets a tile that is not there, it is run again later. */
  #make(rect: Rect, waited: Waited, signal: AbortSignal): Soon<Raster> {
    const retry = (error: unknown): Promise<Raster> => {
      if (!(error instanceof TileNotReady)) throw error;
      return error.wait(waited).then(() => this.#make(rect, waited, signal));
    };
    signal.throwIfAborted();
    const tile = new Raster(rect);
    const outer = painting;
    painting = { waited, signal };
    try {
      const painted = whenReady(this.#paint(tile, { signal }), () => tile);
      return isPending(painted) ? painted.catch(retry) : painted;
    } catch (error) {
      return retry(error);
    } finally {
      painting = outer;
    }
  }
}
