import { MultiResolutionImage, type ImageLike } from '../multi-resolution/multi-resolution-image.js';
import { LazyVariant, type ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import { intersect, rectOf, union, type Rect } from '../../core/rect.js';
import { Raster, rasterOver, setPremultiplied, type Storage } from './raster.js';
import { RenderedImage, type RenderedImageOptions } from './rendered-image.js';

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
  revision: number;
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
  if (dirty) for (const watcher of [...shared.watchers]) watcher(dirty);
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
    revision: 0,
    checkedOut: 0,
    watchers: new Set(),
  };
  return { shared, raster: new Raster(rectOf(pixels), shared, 0), origin: { x: 0, y: 0 } };
}

class LiveImage extends MultiResolutionImage {
  readonly #family: Family;
  readonly #variants: readonly ResolutionVariant[];

  constructor(family: Family, properties: WritableImage['properties']) {
    super(family.raster, { properties });
    this.#family = family;
    this.#variants = Object.freeze([new LazyVariant(this, family.raster, async () => family.raster.toImageData())]);
  }

  override get revision(): number {
    return this.#family.shared.revision;
  }

  override watchChanges(changed: (rect: Rect) => void): () => void {
    const { shared, raster, origin } = this.#family;
    const watcher = (dirty: Rect): void => {
      const own = intersect(shift(dirty, -origin.x, -origin.y), raster);
      if (own.width && own.height) changed(own);
    };
    shared.watchers.add(watcher);
    return () => void shared.watchers.delete(watcher);
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#variants;
  }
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
  getRGB(x: number, y: number): number {
    return this.#family.raster.getRGB(x, y);
  }

  setRGB(x: number, y: number, argb: number): void {
    this.#family.raster.setRGB(x, y, argb);
    this.#wrote({ x, y, width: 1, height: 1 });
  }

  /** Copies pixels in, cut to the image's bounds. An `ImageData` goes to the top left corner. */
  setData(pixels: Raster | ImageData): void {
    const raster = pixels instanceof Raster ? pixels : rasterOver(pixels, this);
    this.#family.raster.setRect(raster);
    this.#wrote(intersect(raster, this));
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
    announce(this.#family.shared);
  }

  /** Tells of a tile's first writer and its last release, until the returned function is called. */
  observeTiles(observer: TileObserver): () => void {
    const own: TileObserver = (update) => observer(update);
    this.#observers.add(own);
    return () => void this.#observers.delete(own);
  }

  toMultiResolutionImage(): MultiResolutionImage {
    return (this.#live ??= new LiveImage(this.#family, this.properties));
  }

  #countWriters(tileX: number, tileY: number, change: 1 | -1): number {
    const key = `${tileX},${tileY}`;
    const before = this.#writers.get(key) ?? 0;
    const writers = before + change;
    this.#family.shared.checkedOut += change;
    if (writers) this.#writers.set(key, writers);
    else this.#writers.delete(key);
    if (!before || !writers) {
      for (const observer of [...this.#observers]) observer({ image: this, tileX, tileY, isWritable: writers > 0 });
    }
    return writers;
  }

  /** Writes made together are announced together, and those made during a check-out with its release. */
  #wrote(rect: Rect): void {
    const { shared, origin } = this.#family;
    const changed = shift(rect, origin.x, origin.y);
    shared.revision++;
    if (!shared.dirty) {
      queueMicrotask(() => {
        if (!shared.checkedOut) announce(shared);
      });
    }
    shared.dirty = shared.dirty ? union(shared.dirty, changed) : changed;
  }
}
