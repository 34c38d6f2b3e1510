import type { Size } from '../../core/size.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { OnDemandImage } from '../multi-resolution/on-demand-image.js';
import { intersect, pixelsOf, transformRect, type Rect } from '../../core/rect.js';
import { rasterOver } from '../rendered/raster.js';
import type { Rendering, RenderHints } from './rendering.js';

export interface RenderContext {
  /** From the image's coordinates to pixels. */
  readonly transform: DOMMatrixReadOnly;
  /** The part that is wanted, in the image's coordinates. */
  readonly areaOfInterest: Rect;
  readonly hints: RenderHints;
  readonly signal?: AbortSignal;
}

export type RenderRequest = Partial<Omit<RenderContext, 'transform'>> & { readonly transform?: DOMMatrix2DInit };

export const toMatrix = (init?: DOMMatrix2DInit): DOMMatrixReadOnly => {
  const { a = 1, b = 0, c = 0, d = 1, e = 0, f = 0 } = init ?? {};
  if (![a, b, c, d, e, f].every(Number.isFinite)) throw new RangeError('A transform must hold finite numbers.');
  return new DOMMatrixReadOnly([a, b, c, d, e, f]);
};

class RenderedOnDemand extends OnDemandImage {
  readonly #renderable: RenderableImage;

  constructor(renderable: RenderableImage) {
    super(renderable.bounds, { properties: renderable.properties });
    this.#renderable = renderable;
  }

  override get isDynamic(): boolean {
    return this.#renderable.isDynamic;
  }

  override get revision(): number {
    return this.#renderable.revision;
  }

  override watchChanges(changed: () => void): () => void {
    return this.#renderable.watchChanges(() => changed());
  }

  protected async make({ width, height }: Size): Promise<ImageData> {
    const pixels = new ImageData(width, height);
    (await this.#renderable.createScaledRendering(width, height)).copyData(rasterOver(pixels, { x: 0, y: 0 }));
    return pixels;
  }
}

/** An image with bounds but no pixels, until it is rendered at some transform. */
export abstract class RenderableImage implements ImageLike {
  #image?: MultiResolutionImage;

  /** Need not be whole numbers. */
  abstract get bounds(): Rect;
  abstract get sources(): readonly RenderableImage[];
  abstract get properties(): Readonly<Record<string, unknown>>;
  /** Whether two renderings of one context may differ. If so, nothing of it is cached. */
  abstract get isDynamic(): boolean;
  /** @internal Goes up whenever it, or one of its sources, changes. */
  abstract get revision(): number;
  /** @internal */
  abstract watchChanges(changed: () => void): () => void;

  /** Resolves once the variants that it needs have loaded. No tile has been computed by then. */
  async createRendering({ transform, areaOfInterest, hints = {}, signal }: RenderRequest = {}): Promise<Rendering> {
    signal?.throwIfAborted();
    const context = {
      transform: toMatrix(transform),
      areaOfInterest: intersect(this.bounds, areaOfInterest ?? this.bounds),
      hints,
      signal,
    };
    return this.render(context, pixelsOf(transformRect(context.areaOfInterest, context.transform)));
  }

  /** Its top left corner is at 0,0. A side of 0 follows from the other by the aspect ratio. */
  async createScaledRendering(width: number, height: number, hints?: RenderHints): Promise<Rendering> {
    if (!(width >= 0 && height >= 0 && width + height > 0 && width + height < Infinity)) {
      throw new RangeError(`One side must be above zero and neither below it, but they are ${width} and ${height}.`);
    }
    const { bounds } = this;
    if (!bounds.width || !bounds.height) {
      throw new RangeError('The image is empty, so it cannot be scaled. Check its crop.');
    }
    const a = (width || Math.max(1, Math.round((height * bounds.width) / bounds.height))) / bounds.width;
    const d = (height || Math.max(1, Math.round((width * bounds.height) / bounds.width))) / bounds.height;
    return this.createRendering({ transform: { a, d, e: -bounds.x * a, f: -bounds.y * d }, hints });
  }

  /** One pixel for each unit of its bounds. */
  createDefaultRendering(): Promise<Rendering> {
    return this.createRendering();
  }

  /** Its base size is that of the bounds at the time of the call. */
  toMultiResolutionImage(): MultiResolutionImage {
    const { width, height } = this.bounds;
    if (this.#image?.width !== width || this.#image.height !== height) this.#image = new RenderedOnDemand(this);
    return this.#image;
  }

  protected abstract render(context: RenderContext, pixels: Rect): Promise<Rendering>;
}
