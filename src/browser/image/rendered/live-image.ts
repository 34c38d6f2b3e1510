import type { Rect } from '../../../core/helpers/rect.js';
import { MultiResolutionImage, type ImageOptions } from '../multi-resolution/multi-resolution-image.js';
import type { ResolutionVariant } from '../multi-resolution/resolution-variant.js';

interface Pixels extends Rect {
  readonly premultiplied: boolean;
  row(y: number): Uint8ClampedArray;
  toImageData(): ImageData;
}

interface LiveOptions extends ImageOptions {
  /** Reports the writes that are announced, until the returned function is called. */
  watch?: (changed: (rect: Rect) => void) => () => void;
}

/** Each step can be undone, so two pictures that differ in one pixel never have the same result. */
function fingerprintOf(pixels: Pixels): number {
  let hash = Number(pixels.premultiplied);
  for (let y = pixels.y; y < pixels.y + pixels.height; y++) {
    const { buffer, byteOffset, length } = pixels.row(y);
    const row = new DataView(buffer, byteOffset, length);
    for (let i = 0; i < length; i += 4) {
      hash = Math.imul(hash ^ row.getInt32(i, true), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
  }
  return hash;
}

/** Memory that anyone may write to unannounced. Reading it through costs far less than making a bitmap of it again. */
export class LiveImage extends MultiResolutionImage {
  readonly #pixels: Pixels;
  readonly #watch: LiveOptions['watch'];
  readonly #variants: readonly ResolutionVariant[];
  #fingerprint?: number;
  #revision = 0;

  constructor(pixels: Pixels, options: LiveOptions = {}) {
    super(pixels, options);
    this.#pixels = pixels;
    this.#watch = options.watch;
    this.#variants = Object.freeze([this.createVariant(pixels, () => pixels.toImageData())]);
  }

  override get revision(): number {
    const fingerprint = fingerprintOf(this.#pixels);
    if (fingerprint !== this.#fingerprint) this.#revision++;
    this.#fingerprint = fingerprint;
    return this.#revision;
  }

  override watchChanges(changed: (rect?: Rect) => void): () => void {
    return this.#watch?.(changed) ?? super.watchChanges(changed);
  }

  getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#variants;
  }
}
