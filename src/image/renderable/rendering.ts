import { memo } from '../../core/memo.js';
import type { Rect } from '../../core/rect.js';
import { Raster } from '../rendered/raster.js';
import { RenderedImage } from '../rendered/rendered-image.js';

export type RenderHints = Readonly<Record<string, unknown>>;

const TILE_SIDE = 256;

export interface RenderingOptions {
  readonly sources?: readonly Rendering[];
  readonly properties?: Readonly<Record<string, unknown>>;
  readonly hints: RenderHints;
  readonly observes: readonly string[];
  readonly isDynamic: boolean;
  /** Fills a transparent tile. */
  readonly paint: (tile: Raster) => void;
}

/** The pixels of a renderable image at one transform. A tile is computed when it is first read. */
export class Rendering extends RenderedImage {
  /** Those of the hints given that this rendering, or one of its sources, acted on. */
  readonly observedHints: RenderHints;
  readonly #paint: RenderingOptions['paint'];
  readonly #tiles?: Map<string, Raster>;

  /** @internal */
  constructor(bounds: Rect, { sources = [], properties, hints, observes, isDynamic, paint }: RenderingOptions) {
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
    this.#tiles = isDynamic ? undefined : new Map();
  }

  getTile(tileX: number, tileY: number): Raster {
    const compute = (): Raster => {
      const tile = new Raster(this.tileRect(tileX, tileY));
      this.#paint(tile);
      return tile;
    };
    return this.#tiles ? memo(this.#tiles, `${tileX},${tileY}`, compute) : compute();
  }
}
