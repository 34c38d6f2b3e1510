import { memo } from '../../../core/helpers/memo.js';
import { intersect, pixelsOf, rectOf, transformRect, type Rect } from '../../../core/helpers/rect.js';
import { rankVariants } from '../../../core/selection/resolve.js';
import { area, type Size } from '../../../core/helpers/size.js';
import { attempt, isPending } from '../../../core/helpers/soon.js';
import {
  keyOf,
  loadStandIn,
  putStandIns,
  putTile,
  rescale,
  tilesOver,
  type Context,
  type Tile,
  type TileBitmap,
  type TileLevel,
} from '../../load/pixels/tile-level.js';
import type { MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { isSmallPart } from '../multi-resolution/small-part.js';
import { blankContext } from '../pixels/bitmap.js';
import { onceAFrame } from '../pixels/once-a-frame.js';
import { GRACE_MS } from './arrivals.js';

interface Failure {
  readonly failedAt: number;
  /** Whether the search for a stand-in has ended. */
  isSettled?: boolean;
}

/** A drawing that still lacks tiles. */
interface Unfinished {
  /** On the canvas, in its pixels. */
  readonly place: Rect;
  readonly level: TileLevel;
  readonly abort: AbortController;
  /** What has come, or failed. A full cache may drop a tile before the repaint, which would then never end. */
  readonly results: Map<string, TileBitmap | Failure>;
}

const unfinished = new WeakMap<Context, WeakMap<MultiResolutionImage, Set<Unfinished>>>();

/** As on a canvas, a negative side runs the other way and flips nothing. */
const upright = ({ x, y, width, height }: Rect): Rect => ({
  x: Math.min(x, x + width),
  y: Math.min(y, y + height),
  width: Math.abs(width),
  height: Math.abs(height),
});

/** A drawing that paints over most of an earlier one ends that one's loads, and takes over what it has. */
function begin(all: Set<Unfinished>, place: Rect, level: TileLevel, tiles: Tile[]): Unfinished {
  const drawing: Unfinished = { place, level, abort: new AbortController(), results: new Map() };
  for (const earlier of all) {
    if (area(intersect(earlier.place, place)) < area(earlier.place) / 2) continue;
    all.delete(earlier);
    // By then this drawing waits for the tiles that both want, so those go on.
    queueMicrotask(() => earlier.abort.abort());
    for (const key of earlier.level === level ? tiles.map(keyOf) : []) {
      const result = earlier.results.get(key);
      if (result) drawing.results.set(key, result);
    }
  }
  return drawing;
}

function tileNow(
  image: MultiResolutionImage,
  drawing: Unfinished,
  tile: Tile,
  repaint?: () => void,
): TileBitmap | undefined {
  const { level, results } = drawing;
  const { signal } = drawing.abort;
  const key = keyOf(tile);
  const known = results.get(key);
  if (known && !('failedAt' in known)) return known;
  const tell = (): void => {
    if (repaint && !signal.aborted) onceAFrame(repaint);
  };
  // Each failure is repainted for once at most, or a tile that stays missing would be asked for without end.
  async function settle(failure: Failure): Promise<void> {
    results.set(key, failure);
    if (failure.isSettled) return;
    const hasStandIn = await loadStandIn(level, tile, signal);
    failure.isSettled ||= !signal.aborted;
    if (hasStandIn) tell();
  }

  if (known && (!known.isSettled || performance.now() - known.failedAt < GRACE_MS)) {
    void settle(known);
    return undefined;
  }
  const coming = attempt(() => level.get(tile, signal));
  if (!isPending(coming)) return coming;
  void coming.then(
    (bitmap) => {
      results.set(key, bitmap);
      tell();
    },
    (error: unknown) => {
      if (signal.aborted) return;
      image.report(error);
      void settle({ failedAt: performance.now(), isSettled: known?.isSettled });
    },
  );
  return undefined;
}

/**
 * Draws from the tiles that can be seen on the canvas. Returns whether all were at hand, or undefined where a whole variant
 * is the better way.
 */
export function drawTiles(
  context: Context,
  image: MultiResolutionImage,
  need: Size,
  rects: [source: Rect, destination: Rect],
  repaint?: () => void,
): boolean | undefined {
  const [source, destination] = rects.map(upright) as [Rect, Rect];
  const toUser = new DOMMatrixReadOnly()
    .translate(destination.x, destination.y)
    .scale(destination.width / source.width, destination.height / source.height)
    .translate(-source.x, -source.y);
  const toCanvas = context.getTransform().multiply(toUser);
  const canvas = rectOf(context.canvas);
  const seen = intersect(intersect(source, rectOf(image)), transformRect(canvas, toCanvas.inverse()));
  const level = image.levelFor(need, isSmallPart(seen, image, need));
  if (!level) return undefined;
  const exact = rescale(seen, image, level);
  const region = pixelsOf(exact);
  if (!(area(region) > 0)) return true;

  const all = memo(
    memo(unfinished, context, () => new WeakMap()),
    image,
    () => new Set(),
  );
  const tiles = tilesOver(level, region);
  const drawing = begin(all, intersect(canvas, transformRect(seen, toCanvas)), level, tiles);
  const bitmaps = tiles.map((tile) => tileNow(image, drawing, tile, repaint));
  const isComplete = bitmaps.every(Boolean);
  if (!isComplete) all.add(drawing);

  const joined = blankContext(region);
  joined.translate(-region.x, -region.y);
  const beneath = isComplete ? undefined : rankVariants(image.atHand(), need)[0]?.bitmap;
  if (beneath) joined.drawImage(beneath, 0, 0, level.width, level.height);
  tiles.forEach((tile, i) => (bitmaps[i] ? putTile(joined, bitmaps[i], tile) : putStandIns(joined, level, tile)));
  const { x, y, width, height } = transformRect(seen, toUser);
  context.drawImage(
    joined.canvas,
    exact.x - region.x,
    exact.y - region.y,
    exact.width,
    exact.height,
    x,
    y,
    width,
    height,
  );
  return isComplete;
}
