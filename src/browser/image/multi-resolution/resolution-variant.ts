import { area, type Size } from '../../../core/helpers/size.js';
import { attempt, isPending, unlessAborted, whenReady, type Soon } from '../../../core/helpers/soon.js';
import { sizeOf, toBitmap, type Bitmap } from '../pixels/bitmap.js';
import { admit, dismiss, tick, type Resident } from '../../load/pixels/bitmap-cache.js';

/** One resolution of an image. Having it costs nothing: the pixels are fetched or made by `load()`. */
export interface ResolutionVariant extends Size {
  /** Empty for a variant made in code. */
  readonly url: string;
  /** The pixels, if they are at hand. */
  readonly bitmap: Bitmap | undefined;
  load(options?: { signal?: AbortSignal }): Promise<Bitmap>;
}

interface VariantOwner {
  readonly priority: number;
  readonly isDynamic: boolean;
  readonly revision: number;
  made(variant: LazyVariant, error?: unknown): void;
}

type Maker = () => Soon<Bitmap | ImageData>;

/** A variant whose pixels live in the cache, and are made again after they have left it. */
export class LazyVariant implements ResolutionVariant, Resident {
  readonly width: number;
  readonly height: number;
  readonly url: string;
  lastUse = 0;
  readonly #owner: VariantOwner;
  readonly #make: Maker;
  #held?: { readonly bitmap: Bitmap; readonly revision: number };
  #making?: { readonly bitmap: Promise<Bitmap>; readonly revision: number };

  constructor(owner: VariantOwner, { width, height, url = '' }: Size & { url?: string }, make: Maker) {
    this.width = width;
    this.height = height;
    this.url = url;
    this.#owner = owner;
    this.#make = make;
  }

  get priority(): number {
    return this.#owner.priority;
  }

  get isIdle(): boolean {
    return !this.#held && !this.#making;
  }

  get bitmap(): Bitmap | undefined {
    if (this.#held && this.#held.revision !== this.#owner.revision) this.release();
    this.lastUse = tick();
    return this.#held?.bitmap;
  }

  /** An abort ends this caller's wait. Others may be waiting for the same pixels, so the work goes on. */
  async load({ signal }: { signal?: AbortSignal } = {}): Promise<Bitmap> {
    signal?.throwIfAborted();
    return unlessAborted(Promise.resolve(this.get()), signal);
  }

  /** The pixels themselves, if they can be made with no wait. */
  get(): Soon<Bitmap> {
    const { bitmap } = this;
    if (bitmap) return bitmap;
    const { revision } = this.#owner;
    if (this.#making?.revision === revision) return this.#making.bitmap;
    const made = attempt(() => whenReady(this.#make(), toBitmap));
    if (!isPending(made)) return this.#keep(made, revision);
    this.#making = { bitmap: this.#finish(made, revision), revision };
    return this.#making.bitmap;
  }

  release(): void {
    this.#held = undefined;
    dismiss(this);
  }

  async #finish(making: Promise<Bitmap>, revision: number): Promise<Bitmap> {
    const owner = this.#owner;
    try {
      const bitmap = await making;
      if (revision === owner.revision && !owner.isDynamic) return this.#keep(bitmap, revision);
      owner.made(this);
      return bitmap;
    } catch (error) {
      owner.made(this, error ?? new Error('The variant could not be made.'));
      throw error;
    } finally {
      if (this.#making?.revision === revision) this.#making = undefined;
    }
  }

  #keep(bitmap: Bitmap, revision: number): Bitmap {
    if (this.#owner.isDynamic) return bitmap;
    this.#held = { bitmap, revision };
    this.lastUse = tick();
    admit(this, area(sizeOf(bitmap)) * 4);
    this.#owner.made(this);
    return bitmap;
  }
}

/** Any variant's pixels, with no wait where that can be. */
export function pixelsOfVariant(variant: ResolutionVariant, signal?: AbortSignal): Soon<Bitmap> {
  if (!(variant instanceof LazyVariant)) return variant.bitmap ?? attempt(() => variant.load({ signal }));
  const pixels = variant.get();
  return isPending(pixels) ? unlessAborted(pixels, signal) : pixels;
}
