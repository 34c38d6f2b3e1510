import { memo } from '../../../core/helpers/memo.js';
import { assertRequestSize, selectVariant } from '../../../core/selection/select-variant.js';
import type { Size } from '../../../core/helpers/size.js';
import { whenReady } from '../../../core/helpers/soon.js';
import type { TileLevel } from '../../load/pixels/tile-level.js';
import type { Source } from '../../load/sources/source.js';
import type { Bitmap } from '../pixels/bitmap.js';
import { rectOf, type Rect } from '../../../core/helpers/rect.js';
import { callEach } from '../pixels/once-a-frame.js';
import { imageSource } from './element-source.js';
import { LazyVariant, pixelsOfVariant, type ResolutionVariant } from './resolution-variant.js';

/** Anything that an element or `drawImage` can show. */
export interface ImageLike {
  toMultiResolutionImage(): MultiResolutionImage;
}

/** Whatever has pixels: an image, a raster, a rendering or a renderable, or one of the browser's own. */
export type AnyImage = ImageLike | Bitmap | ImageData;

export type Chooser = (variants: readonly ResolutionVariant[], width: number, height: number) => ResolutionVariant;

/** `scale` is the variant's width over the base width. */
export type Mapper = (
  bitmap: Bitmap,
  info: { readonly scale: number },
) => Bitmap | ImageData | Promise<Bitmap | ImageData>;

/** Always of the logical image, in base coordinates, whichever variant caused it. */
export type ImageUpdate = Rect & { readonly image: MultiResolutionImage } & (
    { readonly type: 'size' | 'pixels' | 'changed' } | { readonly type: 'error'; readonly error: unknown }
  );

export interface ImageOptions {
  properties?: Readonly<Record<string, unknown>>;
  priority?: number;
  chooser?: Chooser;
}

/** One image with one base size and many resolutions. Reading its size or properties never makes a variant. */
export abstract class MultiResolutionImage implements Size, ImageLike {
  readonly width: number;
  readonly height: number;
  readonly properties: Readonly<Record<string, unknown>>;
  /** Replaces the selection rule. */
  chooser?: Chooser;
  #priority = 0.5;
  readonly #made = new Set<LazyVariant>();
  readonly #observers = new Set<(update: ImageUpdate) => void>();
  readonly #watchers = new Set<(rect?: Rect) => void>();
  #revision = 0;

  constructor({ width, height }: Size, { properties, priority = 0.5, chooser }: ImageOptions = {}) {
    assertRequestSize(width, height);
    this.width = width;
    this.height = height;
    this.properties = Object.freeze({ ...properties });
    this.priority = priority;
    this.chooser = chooser;
  }

  /** From 0 to 1. When the cache is full, the variants of the lowest priority go first. */
  get priority(): number {
    return this.#priority;
  }
  set priority(value: number) {
    if (!(value >= 0 && value <= 1)) throw new RangeError(`priority must be from 0 to 1, but is ${value}.`);
    this.#priority = value;
  }

  /** Whether its pixels may differ each time that they are made. If so they are never cached. */
  get isDynamic(): boolean {
    return false;
  }

  /** @internal Goes up whenever pixels made earlier become wrong. */
  get revision(): number {
    return this.#revision;
  }

  abstract getResolutionVariants(): readonly ResolutionVariant[];

  /** Throws a `RangeError` for a size that is not finite and above zero. */
  getResolutionVariant(width: number, height: number): ResolutionVariant {
    assertRequestSize(width, height);
    return this.chooser ? this.chooser(this.getResolutionVariants(), width, height) : this.choose(width, height);
  }

  /** A lazy derivation: `mapper` runs only for variants that are really used. */
  map(mapper: Mapper, options?: ImageOptions): MultiResolutionImage {
    return new DerivedImage(this, mapper, options);
  }

  /** Releases the cached variants. They come back when needed. */
  flush(): void {
    for (const variant of this.#made) variant.release();
    this.#made.clear();
  }

  /** Tells of the size at once, then of pixels that arrive, change or fail, until the returned function is called. */
  observe(observer: (update: ImageUpdate) => void): () => void {
    const own = (update: ImageUpdate): void => observer(update);
    observer({ type: 'size', image: this, ...rectOf(this) });
    this.#observers.add(own);
    const unwatch = this.watchChanges((rect = rectOf(this)) =>
      callEach([own], { type: 'changed', image: this, ...rect }),
    );
    return () => {
      this.#observers.delete(own);
      unwatch();
    };
  }

  toMultiResolutionImage(): this {
    return this;
  }

  /**
   * @internal For the element. The image brings this code along, so no chunk has to load before it can be shown. `origin`
   * is what gave this image, and may later give one of another size.
   */
  toSource(origin: ImageLike = this): Source {
    return imageSource(origin);
  }

  /** @internal Subscribes only while someone observes, so that a source does not keep its dependants alive. */
  watchChanges(changed: (rect?: Rect) => void): () => void {
    const own = (rect?: Rect): void => changed(rect);
    this.#watchers.add(own);
    return () => void this.#watchers.delete(own);
  }

  /** @internal Tiles that meet a need, where they are better than a whole variant. `isPart` means that most of one would go unused. */
  levelFor(_need: Size, _isPart: boolean): TileLevel | undefined {
    return undefined;
  }

  /** @internal */
  atHand(): ResolutionVariant[] {
    return [...new Set([...this.getResolutionVariants(), ...this.#made])].filter(({ bitmap }) => bitmap);
  }

  /** @internal */
  made(variant: LazyVariant, error?: unknown): void {
    for (const each of this.#made) if (each.isIdle) this.#made.delete(each);
    if (!error) this.#made.add(variant);
    this.report(error);
  }

  /** @internal Tells the observers of new pixels, or of why there are none. */
  report(error?: unknown): void {
    if (!this.#observers.size) return;
    const place = { image: this, ...rectOf(this) };
    const update: ImageUpdate = error ? { type: 'error', error, ...place } : { type: 'pixels', ...place };
    // Pixels may be made in the middle of a drawing, which an observer must not re-enter.
    queueMicrotask(() => callEach(this.#observers, update));
  }

  /** For a subclass: a variant that `make` gives the pixels of when they are needed, and that the cache manages. */
  protected createVariant(size: Size, make: () => Bitmap | ImageData | Promise<Bitmap | ImageData>): ResolutionVariant {
    return new LazyVariant(this, size, make);
  }

  /** For a subclass: the pixels made so far are wrong. `rect` is in base coordinates. */
  protected notifyChanged(rect?: Rect): void {
    this.#revision++;
    callEach(this.#watchers, rect);
  }

  protected choose(width: number, height: number): ResolutionVariant {
    return selectVariant(this.getResolutionVariants(), width, height);
  }
}

// In this file because the two classes refer to each other.
class DerivedImage extends MultiResolutionImage {
  readonly #source: MultiResolutionImage;
  readonly #mapper: Mapper;
  readonly #derived = new WeakMap<ResolutionVariant, ResolutionVariant>();

  constructor(source: MultiResolutionImage, mapper: Mapper, options?: ImageOptions) {
    if (typeof mapper !== 'function') throw new TypeError('map() takes a function, such as disabled or tinted("red").');
    super(source, { properties: source.properties, priority: source.priority, ...options });
    this.#source = source;
    this.#mapper = mapper;
  }

  override get isDynamic(): boolean {
    return this.#source.isDynamic;
  }

  override get revision(): number {
    return this.#source.revision;
  }

  override watchChanges(changed: (rect?: Rect) => void): () => void {
    // A mapper may spread a change anywhere.
    return this.#source.watchChanges(() => changed());
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return Object.freeze(this.#source.getResolutionVariants().map((variant) => this.#derive(variant)));
  }

  protected override choose(width: number, height: number): ResolutionVariant {
    return this.#derive(this.#source.getResolutionVariant(width, height));
  }

  #derive(variant: ResolutionVariant): ResolutionVariant {
    return memo(this.#derived, variant, () =>
      this.createVariant(variant, () =>
        whenReady(pixelsOfVariant(variant), (bitmap) => this.#mapper(bitmap, { scale: bitmap.width / this.width })),
      ),
    );
  }
}
