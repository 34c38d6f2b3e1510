import { intersect, rectOf, union, type Rect } from '../../../core/helpers/rect.js';
import type { AnyImage, ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { callEach, nextFrame } from '../pixels/once-a-frame.js';
import { createGraphics, type Graphics } from './graphics.js';
import { LiveImage } from './live-image.js';
import { Raster, setPremultiplied, type Storage } from './raster.js';
import { RenderedImage, type RenderedImageOptions } from './rendered-image.js';
import type { GetArguments, RgbArray, SetArguments } from './rgb-arrays.js';
import { toRaster } from './to-raster.js';

export type TileObserver = (update: {
  image: WritableImage;
  tileX: number;
  tileY: number;
  isWritable: boolean;
}) => void;

export interface WritableImageOptions extends RenderedImageOptions {
  /** Whether the given pixels have their colours multiplied by alpha. */
  premultiplied?: boolean;
}

/** What an image has in common with its sub-images. Rectangles here are in the coordinates of the whole. */
interface Shared extends Storage {
  isAnnouncing?: boolean;
  checkedOut: number;
  dirty?: Rect;
  readonly watchers: Set<(rect: Rect) => void>;
}

interface Family {
  readonly shared: Shared;
  readonly raster: Raster;
  readonly origin: { readonly x: number; readonly y: number };
}

const shift = (rect: Rect, x: number, y: number): Rect => ({ ...rectOf(rect), x: rect.x + x, y: rect.y + y });

function announce(shared: Shared): void {
  const { dirty } = shared;
  shared.dirty = undefined;
  shared.isAnnouncing = true;
  if (dirty) callEach(shared.watchers, dirty);
  shared.isAnnouncing = false;
}

function familyOf(pixels: ImageData, premultiplied = false): Family {
  if (!(pixels instanceof ImageData)) {
    throw new TypeError('A WritableImage takes an ImageData, such as new ImageData(16, 16).');
  }
  const data = pixels.data as Storage['data'];
  const shared: Shared = {
    data,
    stride: pixels.width * 4,
    premultiplied,
    checkedOut: 0,
    watchers: new Set(),
  };
  return { shared, raster: new Raster(rectOf(pixels), shared, 0), origin: { x: 0, y: 0 } };
}

function watchFamily({ shared, raster, origin }: Family, changed: (rect: Rect) => void): () => void {
  const watcher = (dirty: Rect): void => {
    const own = intersect(shift(dirty, -origin.x, -origin.y), raster);
    if (own.width && own.height) changed(own);
  };
  shared.watchers.add(watcher);
  return () => void shared.watchers.delete(watcher);
}

/** Pixels that can be changed, over an `ImageData` that it shares. */
export class WritableImage extends RenderedImage implements ImageLike {
  readonly #family: Family;
  readonly #writers = new Map<string, number>();
  readonly #observers = new Set<TileObserver>();
  #live?: MultiResolutionImage;

  constructor(pixels: ImageData, options?: WritableImageOptions);
  /** @internal */
  constructor(pixels: undefined, options: WritableImageOptions, family: Family);
  constructor(
    pixels: ImageData | undefined,
    options?: WritableImageOptions,
    family: Family = familyOf(pixels!, options?.premultiplied),
  ) {
    super(family.raster, options);
    this.#family = family;
  }

  get premultiplied(): boolean {
    return this.#family.shared.premultiplied;
  }
  /** Converts the stored pixels, those of sub-images and the parent too. */
  set premultiplied(value: boolean) {
    const { shared } = this.#family;
    if (value === shared.premultiplied) return;
    shared.settle?.();
    shared.premultiplied = value;
    setPremultiplied(shared.data, value);
  }

  get writableTiles(): { tileX: number; tileY: number }[] {
    return [...this.#writers.keys()]
      .map((key) => key.split(',').map(Number))
      .map(([tileX, tileY]) => ({ tileX: tileX!, tileY: tileY! }));
  }

  getTile(tileX: number, tileY: number): Raster {
    return this.#family.raster.child(this.tileRect(tileX, tileY));
  }

  /** `0xAARRGGBB`, unsigned and not premultiplied. */
  getRGB(x: number, y: number): number;
  /** A rectangle, as in Java: its rows go into `array` from `offset` on, `scansize` apart. */
  getRGB<T extends RgbArray = Uint32Array>(
    x: number,
    y: number,
    width: number,
    height: number,
    array?: T | null,
    offset?: number,
    scansize?: number,
  ): T;
  getRGB(x: number, y: number, ...rest: [] | GetArguments): number | RgbArray {
    return this.#family.raster.getRGB(x, y, ...(rest as GetArguments));
  }

  setRGB(x: number, y: number, argb: number): void;
  /** A rectangle, as in Java: its rows come from `array` from `offset` on, `scansize` apart. */
  setRGB(
    x: number,
    y: number,
    width: number,
    height: number,
    array: ArrayLike<number>,
    offset?: number,
    scansize?: number,
  ): void;
  setRGB(x: number, y: number, ...rest: [number] | SetArguments): void {
    this.#family.raster.setRGB(x, y, ...(rest as SetArguments));
    const [width, height] = rest.length === 1 ? [1, 1] : rest;
    this.#wrote({ x, y, width, height });
  }

  /** Copies pixels in, cut to the image's bounds. An image with no place of its own goes to the top left corner. */
  setData(pixels: AnyImage): void {
    const raster = toRaster(pixels);
    this.#family.raster.setRect(raster);
    this.#wrote(intersect(raster, this));
  }

  /** A 2D context that draws on this image. */
  createGraphics(): Graphics {
    return createGraphics(this.#family.raster, this.#family.shared, (rect) => this.#wrote(rect));
  }

  /** A part of this image that shares its pixels. Its own coordinates start at 0,0. */
  getSubimage(rect: Rect): WritableImage {
    const { shared, raster, origin } = this.#family;
    const family = { shared, raster: raster.child(rect, { x: 0, y: 0 }), origin: shift(rect, origin.x, origin.y) };
    return new WritableImage(undefined, { properties: this.properties }, family);
  }

  /** Checks a tile out. Each call needs its own `releaseWritableTile`. */
  getWritableTile(tileX: number, tileY: number): Raster {
    const tile = this.getTile(tileX, tileY);
    this.#countWriters(tileX, tileY, 1);
    return tile;
  }

  releaseWritableTile(tileX: number, tileY: number): void {
    if (!this.#writers.has(`${tileX},${tileY}`)) {
      throw new RangeError(`Tile ${tileX},${tileY} is not checked out, so it cannot be released.`);
    }
    if (this.#countWriters(tileX, tileY, -1)) return;
    this.#wrote(this.tileRect(tileX, tileY));
    if (!this.#family.shared.isAnnouncing) announce(this.#family.shared);
  }

  /** Tells of a tile's first writer and its last release, until the returned function is called. */
  observeTiles(observer: TileObserver): () => void {
    const own: TileObserver = (update) => observer(update);
    this.#observers.add(own);
    return () => void this.#observers.delete(own);
  }

  override toMultiResolutionImage(): MultiResolutionImage {
    const family = this.#family;
    return (this.#live ??= new LiveImage(family.raster, {
      properties: this.properties,
      watch: (changed) => watchFamily(family, changed),
    }));
  }

  #countWriters(tileX: number, tileY: number, change: 1 | -1): number {
    const key = `${tileX},${tileY}`;
    const before = this.#writers.get(key) ?? 0;
    const writers = before + change;
    this.#family.shared.checkedOut += change;
    if (writers) this.#writers.set(key, writers);
    else this.#writers.delete(key);
    if (!before || !writers) callEach(this.#observers, { image: this, tileX, tileY, isWritable: writers > 0 });
    return writers;
  }

  /** Writes made together are announced together, and those made during a check-out with its release. */
  #wrote(rect: Rect): void {
    const { shared, origin } = this.#family;
    const changed = shift(rect, origin.x, origin.y);
    if (!shared.dirty) {
      // An observer that writes would otherwise be told again at once, for ever.
      const later = shared.isAnnouncing ? nextFrame : queueMicrotask;
      later(() => {
        if (!shared.checkedOut) announce(shared);
      });
    }
    shared.dirty = shared.dirty ? union(shared.dirty, changed) : changed;
  }
}
