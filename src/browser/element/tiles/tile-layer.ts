import type { Hint } from '../../../core/selection/hint.js';
import { MAX_SIDE } from '../../../core/limits.js';
import type { Rect } from '../../../core/helpers/rect.js';
import { requestSize } from '../../../core/selection/request-size.js';
import { area, type Size } from '../../../core/helpers/size.js';
import { attempt, isPending } from '../../../core/helpers/soon.js';
import { emit } from '../../load/page/page.js';
import { warn } from '../../load/page/warn.js';
import { keyOf, loadStandIn, rescale, tilesOver, type Tile, type TileLevel } from '../../load/pixels/tile-level.js';
import type { Detail } from '../../load/sources/source.js';
import type { OpenPyramid } from '../../load/tiles/open-pyramid.js';
import { measure, type Measurement } from '../../measure/measure.js';
import { scalingOf } from '../../measure/placement.js';
import { TileCanvas } from './tile-canvas.js';
import { TileStage } from './tile-stage.js';
import { viewGeometry } from './view-geometry.js';
import { watchView } from './view-watcher.js';

export type TileHost = HTMLElement & { readonly hint: Hint };

interface Beneath {
  readonly base: Size;
  /** The picture on screen, if tiles belong on it at this need. */
  pictureFor(need: Size): HTMLElement | undefined;
  /** Undefined until it is open, which this call then starts. */
  pyramid(): OpenPyramid | undefined;
}

const RETRY_MS = 15_000;

/** A hint may ask for less than is drawn. More would be tiles that nobody can see. */
function tileNeed({ need, drawing }: Measurement): Size {
  const drawn = requestSize({ ...drawing, hint: 'size-fit' });
  return Math.max(need.width, need.height) < MAX_SIDE && need.width < drawn.width ? need : drawn;
}

/** Keeps the tiles in view on top of one element's picture, until `signal` is aborted. */
export class TileLayer {
  readonly look: () => void;
  readonly #host: TileHost;
  readonly #beneath: Beneath;
  readonly #stage: TileStage;
  #canvas?: TileCanvas;
  #wanted: readonly Tile[] = [];
  /** The canvas's tiles that are on their way, or have failed and are not to be asked for again yet. */
  readonly #loads = new Map<string, { readonly abort: AbortController; hasFailed?: boolean }>();
  #retry?: ReturnType<typeof setTimeout>;

  constructor(host: TileHost, beneath: Beneath, signal: AbortSignal) {
    this.#host = host;
    this.#beneath = beneath;
    this.#stage = new TileStage(host);
    this.look = watchView(host, (unclipped) => this.#update(unclipped), signal);
    addEventListener('online', () => this.#retryFailed(), { signal });
    signal.addEventListener('abort', () => this.#clear());
  }

  get detail(): Detail | undefined {
    const canvas = this.#canvas;
    if (!canvas) return undefined;
    const { width, height } = canvas.level;
    return {
      width: Math.ceil(width),
      height: Math.ceil(height),
      missing: this.#wanted.filter((tile) => !canvas.has(tile)).length,
    };
  }

  #update(unclipped: Rect): void {
    const measurement = measure(this.#host, this.#beneath.base, scalingOf(this.#host, new Map()));
    const need = tileNeed(measurement);
    const picture = measurement.isShown && area(unclipped) ? this.#beneath.pictureFor(need) : undefined;
    const pyramid = picture && this.#beneath.pyramid();
    if (!pyramid) return this.#clear();

    const level = pyramid.levelFor(need);
    const view = viewGeometry(this.#host, measurement, unclipped);
    const { x, y } = view.picture;
    const inBox = (rect: Rect): Rect => ({ ...rect, x: rect.x + x, y: rect.y + y });
    const seen = rescale({ ...view.seen, x: view.seen.x - x, y: view.seen.y - y }, view.picture, level);
    const tiles = tilesOver(level, seen).filter((tile) => view.isSeen(inBox(rescale(tile, level, view.picture))));
    if (!tiles.length) return this.#clear();

    const canvas = this.#canvasFor(level, tiles, pyramid.isOpaque ? undefined : picture);
    const place = inBox(canvas.placeOn(view.picture));
    this.#stage.show(canvas.node, place, measurement.box, picture);
    if (!pyramid.isOpaque) this.#stage.cutOut(picture, place);
    this.#want(tiles);
  }

  #canvasFor(level: TileLevel, tiles: readonly Tile[], beneath: HTMLElement | undefined): TileCanvas {
    const before = this.#canvas;
    if (before?.level === level && tiles.every((tile) => before.covers(tile))) return before;
    if (before?.level !== level) this.#want([]);
    const image = beneath?.localName === 'slot' ? this.#host.querySelector('img') : beneath;
    this.#canvas = new TileCanvas(
      this.#host.ownerDocument,
      level,
      tiles,
      before,
      image as CanvasImageSource | undefined,
    );
    before?.dispose();
    return this.#canvas;
  }

  /** Cancels the rest, and starts these in the order given. */
  #want(tiles: readonly Tile[]): void {
    this.#wanted = tiles;
    const keys = new Set(tiles.map(keyOf));
    for (const [key, { abort }] of this.#loads) {
      if (keys.has(key)) continue;
      abort.abort();
      this.#loads.delete(key);
    }
    for (const tile of tiles) if (!this.#canvas!.has(tile) && !this.#loads.has(keyOf(tile))) void this.#load(tile);
  }

  async #load(tile: Tile): Promise<void> {
    const { level } = this.#canvas!;
    const load = { abort: new AbortController(), hasFailed: false };
    const { signal } = load.abort;
    const coming = attempt(() => level.get(tile, signal));
    if (!isPending(coming)) return this.#canvas!.put(tile, coming);
    this.#loads.set(keyOf(tile), load);
    try {
      const bitmap = await coming;
      if (signal.aborted) return;
      this.#loads.delete(keyOf(tile));
      this.#canvas!.put(tile, bitmap);
      if (!this.#loads.size) emit('status', this.#host);
    } catch (error) {
      if (signal.aborted) return;
      if (navigator.onLine && !this.#retry) warn(error);
      load.hasFailed = true;
      this.#retry ??= setTimeout(() => this.#retryFailed(), RETRY_MS);
      await loadStandIn(level, tile, signal);
      if (!signal.aborted) this.#canvas!.putStandIns(tile);
    }
  }

  #retryFailed(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#want(this.#wanted.filter((tile) => !this.#loads.get(keyOf(tile))?.hasFailed));
    this.look();
  }

  #clear(): void {
    this.#want([]);
    this.#stage.hide();
    this.#canvas?.dispose();
    this.#canvas = undefined;
  }
}
