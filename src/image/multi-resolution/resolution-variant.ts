import { area, type Size } from '../../core/size.js';
import { sizeOf, toBitmap, type Bitmap } from '../pixels/bitmap.js';
import { admit, dismiss, type Resident } from '../../delivery/pixels/bitmap-cache.js';

/** One resolution of an image. Having it costs nothing: the pixels are fetched or made by `load()`. */
export interface ResolutionVariant extends Size {
  /** Empty for a variant made in code. */
  readonly url: string;
  /** The pixels, if they are at hand. */
  readonly bitmap: Bitmap | undefined;
  load(options?: { signal?: AbortSignal }): Promise<Bitmap>;
}

export interface VariantOwner {
  readonly priority: number;
  readonly isDynamic: boolean;
  readonly revision: number;
  made(variant: LazyVariant, error?: unknown): void;
}

let clock = 0;

/** A variant whose pixels live in the cache, and are made again after they have left it. */
export class LazyVariant implements ResolutionVariant, Resident {
  readonly width: number;
  readonly height: number;
  readonly url: string;
  lastUse = 0;
  readonly #owner: VariantOwner;
  readonly #make: () => Promise<Bitmap | ImageData>;
  #held?: { readonly bitmap: Bitmap; readonly revision: number };
  #making?: { readonly bitmap: Promise<Bitmap>; readonly revision: number };

  constructor(
    owner: VariantOwner,
    { width, height, url = '' }: Size & { url?: string },
    make: () => Promise<Bitmap | ImageData>,
  ) {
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
    this.lastUse = ++clock;
    return this.#held?.bitmap;
  }

  /** An abort ends this caller's wait. Others may be waiting for the same pixels, so the work goes on. */
  async load({ signal }: { signal?: AbortSignal } = {}): Promise<Bitmap> {
    signal?.throwIfAborted();
    const { revision } = this.#owner;
    const { bitmap } = this;
    if (bitmap) return bitmap;
    if (this.#making?.revision !== revision) this.#making = { bitmap: this.#produce(revision), revision };
    const making = this.#making.bitmap;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal!.reason as Error);
      signal?.addEventListener('abort', abort);
      void making.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
    });
  }

  release(): void {
    this.#held = undefined;
    dismiss(this);
  }

  async #produce(revision: number): Promise<Bitmap> {
    const owner = this.#owner;
    const finish = (): void => {
      if (this.#making?.revision === revision) this.#making = undefined;
    };
    const bitmap = await this.#make()
      .then(toBitmap)
      .finally(finish)
      .catch((error: unknown) => {
        owner.made(this, error ?? new Error('The variant could not be made.'));
        throw error;
      });
    if (!owner.isDynamic && revision === owner.revision) {
      this.#held = { bitmap, revision };
      this.lastUse = ++clock;
      admit(this, area(sizeOf(bitmap)) * 4);
    }
    owner.made(this);
    return bitmap;
  }
}
