import { assertInside, intersect, rectOf, type Rect } from '../../../core/helpers/rect.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { LiveImage } from './live-image.js';
import { readRgb, writeRgb, type GetArguments, type RgbArray, type SetArguments } from './rgb-arrays.js';

/** Pixel memory, which several rasters may share. */
export interface Storage {
  /** RGBA, row by row. */
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  /** Bytes from one row to the next. */
  readonly stride: number;
  premultiplied: boolean;
  /** Set while a 2D context holds drawing that `data` has yet to get. */
  settle?: () => void;
}

/** Converts RGBA in place. */
export function setPremultiplied(data: Uint8ClampedArray, premultiplied: boolean): void {
  for (let i = 0; i < data.length; i += 4) {
    const alpha = data[i + 3]!;
    const factor = premultiplied ? alpha / 255 : alpha && 255 / alpha;
    for (let channel = i; channel < i + 3; channel++) data[channel] = data[channel]! * factor;
  }
}

/** A rectangle of pixels, addressed in its image's coordinates. */
export class Raster implements Rect, ImageLike {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly #storage: Storage;
  readonly #offset: number;
  #live?: MultiResolutionImage;

  /** Transparent to begin with. */
  constructor(rect: Rect);
  /** @internal */
  constructor(rect: Rect, storage: Storage, offset: number);
  constructor(rect: Rect, storage?: Storage, offset = 0) {
    const own = rectOf(rect);
    assertInside(own, own);
    ({ x: this.x, y: this.y, width: this.width, height: this.height } = own);
    this.#storage = storage ?? {
      data: new Uint8ClampedArray(own.width * own.height * 4),
      stride: own.width * 4,
      premultiplied: false,
    };
    this.#offset = offset;
  }

  /** How `row()` holds colours. `getRGB`, `setRGB` and `toImageData` are never premultiplied. */
  get premultiplied(): boolean {
    return this.#storage.premultiplied;
  }

  /** A live view of one row's RGBA bytes. */
  row(y: number): Uint8ClampedArray {
    const start = this.#indexOf(this.x, y);
    return this.#storage.data.subarray(start, start + this.width * 4);
  }

  /** `0xAARRGGBB`, unsigned. */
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
    if (rest.length) return readRgb(this, x, y, ...rest);
    const { data, premultiplied } = this.#storage;
    const i = this.#indexOf(x, y);
    const alpha = data[i + 3]!;
    const channel = (k: number): number =>
      premultiplied && alpha ? Math.min(255, Math.round((data[i + k]! * 255) / alpha)) : data[i + k]!;
    return ((alpha << 24) | (channel(0) << 16) | (channel(1) << 8) | channel(2)) >>> 0;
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
    if (rest.length !== 1) return writeRgb(this, x, y, ...rest);
    const [argb] = rest;
    const { data, premultiplied } = this.#storage;
    const i = this.#indexOf(x, y);
    const factor = premultiplied ? (argb >>> 24) / 255 : 1;
    data[i] = ((argb >> 16) & 255) * factor;
    data[i + 1] = ((argb >> 8) & 255) * factor;
    data[i + 2] = (argb & 255) * factor;
    data[i + 3] = argb >>> 24;
  }

  /** A part of this raster that shares its pixels, with its top left corner renamed to `origin`. */
  child(rect: Rect, origin: { x: number; y: number } = rect): Raster {
    assertInside(rect, this);
    const offset = this.#offset + (rect.y - this.y) * this.#storage.stride + (rect.x - this.x) * 4;
    return new Raster({ ...rectOf(rect), x: origin.x, y: origin.y }, this.#storage, offset);
  }

  /** Copies the part of `source` that lies within this raster. */
  setRect(source: Raster): void {
    const shared = intersect(this, source);
    if (!shared.width || !shared.height) return;
    let from = source.child(shared);
    // The two may overlap in memory.
    if (source.#storage.data.buffer === this.#storage.data.buffer) from = rasterOver(from.toImageData(), shared);
    const to = this.child(shared);
    for (let y = shared.y; y < shared.y + shared.height; y++) {
      const row = to.row(y);
      row.set(from.row(y));
      if (from.premultiplied !== to.premultiplied) setPremultiplied(row, to.premultiplied);
    }
  }

  /** A copy. */
  toImageData(): ImageData {
    const pixels = new ImageData(this.width, this.height);
    rasterOver(pixels, this).setRect(this);
    return pixels;
  }

  /** A live view, with its top left corner at 0,0. */
  toMultiResolutionImage(): MultiResolutionImage {
    return (this.#live ??= new LiveImage(this));
  }

  #indexOf(x: number, y: number): number {
    this.#storage.settle?.();
    const [column, row] = [x - this.x, y - this.y];
    if (!(
      column >= 0 &&
      row >= 0 &&
      column < this.width &&
      row < this.height &&
      Number.isInteger(column) &&
      Number.isInteger(row)
    )) {
      assertInside({ x, y, width: 1, height: 1 }, this);
    }
    return this.#offset + row * this.#storage.stride + column * 4;
  }
}

/** A raster that shares an `ImageData`'s pixels. */
export const rasterOver = ({ data, width, height }: ImageData, { x, y }: { x: number; y: number }): Raster =>
  new Raster({ x, y, width, height }, { data: data as Storage['data'], stride: width * 4, premultiplied: false }, 0);
