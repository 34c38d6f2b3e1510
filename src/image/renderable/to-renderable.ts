import { parseHint } from '../../core/hint.js';
import { requestSize } from '../../core/request-size.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { blankContext } from '../pixels/bitmap.js';
import { rectOf, type Rect } from '../../core/rect.js';
import { rasterOver, type Raster } from '../rendered/raster.js';
import { RenderableImage, type RenderContext } from './renderable-image.js';
import { Rendering } from './rendering.js';

/** The start of a chain: it picks the one variant that the context's transform needs. */
class SourceImage extends RenderableImage {
  readonly #image: MultiResolutionImage;

  constructor(image: MultiResolutionImage) {
    super();
    this.#image = image;
  }

  get bounds(): Rect {
    return rectOf(this.#image);
  }

  get sources(): readonly RenderableImage[] {
    return [];
  }

  get properties(): Readonly<Record<string, unknown>> {
    return this.#image.properties;
  }

  get isDynamic(): boolean {
    return this.#image.isDynamic;
  }

  get revision(): number {
    return this.#image.revision;
  }

  watchChanges(changed: () => void): () => void {
    return this.#image.watchChanges(changed);
  }

  protected async render({ transform, hints, signal }: RenderContext, pixels: Rect): Promise<Rendering> {
    const image = this.#image;
    const hint = parseHint(String(hints.resolution)) ?? 'size-fit';
    const scale = hint === 'dpi-fit' ? (globalThis.devicePixelRatio ?? 1) : 1;
    const need = requestSize({ hint, base: image, destination: image, deviceScale: { x: scale, y: scale }, transform });
    // 800.0000000001, from a division and a multiplication, must still take the 800 px variant.
    const tidy = (side: number): number => (side < 1e9 ? Number(side.toPrecision(7)) : side);
    const isDrawn = pixels.width && pixels.height && need.width && need.height;
    const bitmap = isDrawn
      ? await image.getResolutionVariant(tidy(need.width), tidy(need.height)).load({ signal })
      : undefined;

    const paint = (tile: Raster): void => {
      if (!bitmap) return;
      const context = blankContext(tile);
      const { a, b, c, d, e, f } = transform;
      context.imageSmoothingEnabled = hints.interpolation !== 'nearest';
      context.imageSmoothingQuality = 'high';
      context.setTransform(a, b, c, d, e - tile.x, f - tile.y);
      context.drawImage(bitmap, 0, 0, image.width, image.height);
      tile.setRect(rasterOver(context.getImageData(0, 0, tile.width, tile.height), tile));
    };
    return new Rendering(pixels, {
      properties: image.properties,
      hints,
      observes: ['resolution', 'interpolation'],
      isDynamic: image.isDynamic,
      paint,
    });
  }
}

/** Any image as a renderable, with its base size as its bounds. */
export function toRenderable(image: ImageLike): RenderableImage {
  if (typeof image?.toMultiResolutionImage !== 'function') {
    throw new TypeError('A source must be an image from mri-img/image.');
  }
  return image instanceof RenderableImage ? image : new SourceImage(image.toMultiResolutionImage());
}
