import { intersect, pixelsOf, transformRect, type Rect } from '../../../core/helpers/rect.js';
import { whenReady, type Soon } from '../../../core/helpers/soon.js';
import type { ImageLike, MultiResolutionImage } from '../multi-resolution/multi-resolution-image.js';
import { callEach } from '../pixels/once-a-frame.js';
import { filling, RenderedOnDemand } from './rendered-on-demand.js';
import type { Rendering, RenderHints } from './rendering.js';

export interface RenderContext {
  /** From the image's coordinates to pixels. */
  readonly transform: DOMMatrixReadOnly;
  /** The part that is wanted, in the image's coordinates. */
  readonly areaOfInterest: Rect;
  readonly hints: RenderHints;
  readonly signal?: AbortSignal;
  /** @internal The caller waits for each tile, so a source need fetch nothing ahead. */
  readonly isLazy?: boolean;
}

export type RenderRequest = Partial<Omit<RenderContext, 'transform'>> & { readonly transform?: DOMMatrix2DInit };

export const toMatrix = (init?: DOMMatrix2DInit): DOMMatrixReadOnly => {
  const { a = 1, b = 0, c = 0, d = 1, e = 0, f = 0 } = init ?? {};
  if (![a, b, c, d, e, f].every(Number.isFinite)) throw new RangeError('A transform must hold finite numbers.');
  return new DOMMatrixReadOnly([a, b, c, d, e, f]);
};

/** An image with bounds but no pixels, until it is rendered at some transform. A subclass gives `bounds` and `render`. */
export abstract class RenderableImage implements ImageLike {
  #image?: MultiResolutionImage;
  #revision = 0;
  readonly #watchers = new Set<() => void>();

  /** Need not be whole numbers. */
  abstract get bounds(): Rect;

  get sources(): readonly RenderableImage[] {
    return [];
  }

  /** Its first source's by default. */
  get properties(): Readonly<Record<string, unknown>> {
    return this.sources[0]?.properties ?? {};
  }

  /** Whether two renderings of one context may differ. If so, nothing of it is cached. */
  get isDynamic(): boolean {
    return this.sources.some(({ isDynamic }) => isDynamic);
  }

  /** @internal Goes up whenever it, or one of its sources, changes. */
  get revision(): number {
    return this.sources.reduce((sum, { revision }) => sum + revision, this.#revision);
  }

  /** @internal */
  watchChanges(changed: () => void): () => void {
    const own = (): void => changed();
    const unwatchSources = this.sources.map((source) => source.watchChanges(own));
    this.#watchers.add(own);
    return () => {
      this.#watchers.delete(own);
      for (const unwatch of unwatchSources) unwatch();
    };
  }

  /** Resolves once the variants or the source tiles that it needs have loaded. No tile has been computed by then. */
  async createRendering(request: RenderRequest = {}): Promise<Rendering> {
    return this.renderSoon(request);
  }

  /** @internal The same, with no wait where all sources are at hand. */
  renderSoon({ transform, areaOfInterest, hints = {}, signal, isLazy }: RenderRequest): Soon<Rendering> {
    signal?.throwIfAborted();
    const context = {
      transform: toMatrix(transform),
      areaOfInterest: intersect(this.bounds, areaOfInterest ?? this.bounds),
      hints,
      signal,
      ...(isLazy && { isLazy }),
    };
    const pixels = pixelsOf(transformRect(context.areaOfInterest, context.transform));
    return whenReady(this.renderAtOnce(context, pixels), (rendering) => {
      if (rendering?.observedHints) return rendering;
      throw new TypeError('render() must give a Rendering, such as new Rendering(pixels, { paint }).');
    });
  }

  /** Its top left corner is at 0,0. A side of 0 follows from the other by the aspect ratio. */
  async createScaledRendering(width: number, height: number, hints?: RenderHints): Promise<Rendering> {
    if (!(width >= 0 && height >= 0 && width + height > 0 && width + height < Infinity)) {
      throw new RangeError(`One side must be above zero and neither below it, but they are ${width} and ${height}.`);
    }
    const { bounds } = this;
    const size = {
      width: width || Math.max(1, Math.round((height * bounds.width) / bounds.height)),
      height: height || Math.max(1, Math.round((width * bounds.height) / bounds.width)),
    };
    return this.createRendering({ transform: filling(bounds, size), hints });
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

  /** For a subclass: later renderings differ from earlier ones. What shows it is repainted. */
  protected notifyChanged(): void {
    this.#revision++;
    callEach(this.#watchers);
  }

  /** @internal */
  protected renderAtOnce(context: RenderContext, pixels: Rect): Soon<Rendering> {
    return this.render(context, pixels);
  }

  /** `pixels` is the area of interest after the transform, and the bounds of the rendering to give. */
  protected abstract render(context: RenderContext, pixels: Rect): Rendering | Promise<Rendering>;
}
