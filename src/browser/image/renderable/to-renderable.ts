import { parseHint } from '../../../core/selection/hint.js';
import { rectOf, type Rect } from '../../../core/helpers/rect.js';
import { requestSize } from '../../../core/selection/request-size.js';
import { whenReady, type Soon } from '../../../core/helpers/soon.js';
import { toImage } from '../multi-resolution/base-multi-resolution-image.js';
import type { AnyImage, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { pixelsOfVariant } from '../multi-resolution/resolution-variant.js';
import { isSmallPart } from '../multi-resolution/small-part.js';
import { blankContext } from '../pixels/bitmap.js';
import { Raster, rasterOver } from '../rendered/raster.js';
import { RenderedImage } from '../rendered/rendered-image.js';
import { RenderableImage, type RenderContext } from './renderable-image.js';
import { Rendering } from './rendering.js';
import { tileSupply, type Supply } from './tile-supply.js';

/** The start of a chain: it picks the one variant, or the tiles, that the context needs. */
class SourceImage extends RenderableImage {
  readonly #image: MultiResolutionImage;
  readonly #bounds: Rect;

  constructor(image: MultiResolutionImage, bounds: Rect) {
    super();
    this.#image = image;
    this.#bounds = bounds;
  }

  get bounds(): Rect {
    return rectOf(this.#bounds);
  }

  override get properties(): Readonly<Record<string, unknown>> {
    return this.#image.properties;
  }

  override get isDynamic(): boolean {
    return this.#image.isDynamic;
  }

  override get revision(): number {
    return this.#image.revision;
  }

  override watchChanges(changed: () => void): () => void {
    return this.#image.watchChanges(changed);
  }

  protected render(context: RenderContext, pixels: Rect): Soon<Rendering> {
    const { transform, hints } = context;
    const supplying = pixels.width && pixels.height ? this.#supply(context) : undefined;
    const paint = (tile: Raster, piece: Awaited<ReturnType<Supply>>): void => {
      if (!piece) return;
      const { x, y, width, height } = piece.place;
      const canvas = blankContext(tile);
      const { a, b, c, d, e, f } = transform;
      canvas.imageSmoothingEnabled = hints.interpolation !== 'nearest';
      canvas.imageSmoothingQuality = 'high';
      canvas.setTransform(a, b, c, d, e - tile.x, f - tile.y);
      canvas.drawImage(piece.bitmap, x, y, width, height);
      tile.setRect(rasterOver(canvas.getImageData(0, 0, tile.width, tile.height), tile));
    };
    return whenReady(
      supplying,
      (supply) =>
        new Rendering(pixels, {
          properties: this.properties,
          hints,
          observes: ['resolution', 'interpolation'],
          isDynamic: this.isDynamic,
          paint: (tile, { signal }) => whenReady(supply?.(tile, signal), (piece) => paint(tile, piece)),
        }),
    );
  }

  #supply(context: RenderContext): Soon<Supply | undefined> {
    const { transform, hints, signal, areaOfInterest } = context;
    const image = this.#image;
    const hint = parseHint(String(hints.resolution)) ?? 'size-fit';
    const scale = hint === 'dpi-fit' ? (globalThis.devicePixelRatio ?? 1) : 1;
    const exact = requestSize({
      hint,
      base: image,
      destination: image,
      deviceScale: { x: scale, y: scale },
      transform,
    });
    // 800.0000000001, from a division and a multiplication, must still take the 800 px variant.
    const tidy = (side: number): number => (side < 1e9 ? Number(side.toPrecision(7)) : side);
    const need = { width: tidy(exact.width), height: tidy(exact.height) };
    if (!need.width || !need.height) return undefined;
    const mayTile = hint === 'size-fit' || hint === 'default';
    const level = mayTile ? image.levelFor(need, isSmallPart(areaOfInterest, image, need)) : undefined;
    if (level) return tileSupply(level, this.#bounds, context);
    const whole = pixelsOfVariant(image.getResolutionVariant(need.width, need.height), signal);
    return whenReady<Awaited<typeof whole>, Supply>(whole, (bitmap) => () => ({ bitmap, place: this.#bounds }));
  }
}

/** Any image as a renderable. A raster or a rendered image keeps its place, and any other has its base size at 0,0. */
export function toRenderable(source: AnyImage): RenderableImage {
  if (source instanceof RenderableImage) return source;
  const image = toImage(source);
  return new SourceImage(image, rectOf(source instanceof Raster || source instanceof RenderedImage ? source : image));
}
