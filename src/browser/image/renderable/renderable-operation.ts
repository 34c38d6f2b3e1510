import { eitherSignal } from '../../../core/helpers/either-signal.js';
import type { AnyImage } from '../multi-resolution/multi-resolution-image.js';
import { union, type Rect } from '../../../core/helpers/rect.js';
import { allReady, attempt, whenReady, type Soon } from '../../../core/helpers/soon.js';
import type { Raster } from '../rendered/raster.js';
import { RenderableImage, type RenderContext, type RenderRequest } from './renderable-image.js';
import { Rendering } from './rendering.js';
import { toRenderable } from './to-renderable.js';

/** One kind of step in a chain. Its sources are rendered into the same pixel grid as its result. */
export interface Operation<Parameters> {
  /** Throws for parameters that cannot be used. */
  validate?(parameters: Parameters): void;
  /** The union of the sources' bounds by default. */
  bounds?(sources: readonly Rect[], parameters: Parameters): Rect;
  /** What to ask of one source. The same context by default. */
  mapContext?(context: RenderContext, parameters: Parameters, sourceIndex: number): RenderRequest;
  /** Fills a transparent tile, and may return a promise. `context.signal` is aborted with the request's, or when nobody waits for the tile. */
  renderTile(tile: Raster, sources: readonly Rendering[], parameters: Parameters, context: RenderContext): unknown;
  /** The names of the hints that it acts on. */
  readonly observedHints?: readonly string[];
  readonly isDynamic?: boolean;
}

/** An operation applied to sources. A change of parameters affects later renderings, its dependants' too. */
export class RenderableOperation<Parameters extends object> extends RenderableImage {
  readonly #operation: Operation<Parameters>;
  readonly #sources: readonly RenderableImage[];
  #parameters!: Readonly<Parameters>;

  constructor(operation: Operation<Parameters>, sources: readonly AnyImage[], parameters: Parameters) {
    super();
    if (!sources.length && !operation.bounds) throw new TypeError('An operation with no sources must have bounds().');
    this.#operation = operation;
    this.#sources = Object.freeze(sources.map(toRenderable));
    this.setParameters(parameters);
  }

  get parameters(): Readonly<Parameters> {
    return this.#parameters;
  }

  /** Changes the given parameters and keeps the others. Renderings made earlier stay as they are. */
  setParameters(changes: Partial<Parameters>): void {
    const parameters = Object.freeze({ ...this.#parameters, ...changes });
    this.#operation.validate?.(parameters);
    this.#parameters = parameters;
    this.notifyChanged();
  }

  get bounds(): Rect {
    const sources = this.#sources.map(({ bounds }) => bounds);
    return this.#operation.bounds?.(sources, this.#parameters) ?? sources.reduce(union);
  }

  override get sources(): readonly RenderableImage[] {
    return this.#sources;
  }

  override get isDynamic(): boolean {
    return !!this.#operation.isDynamic || super.isDynamic;
  }

  /** @internal A subclass's own `render` is not passed over. */
  protected override renderAtOnce(context: RenderContext, pixels: Rect): Soon<Rendering> {
    return this.render === RenderableOperation.prototype.render
      ? this.#render(context, pixels)
      : this.render(context, pixels);
  }

  protected async render(context: RenderContext, pixels: Rect): Promise<Rendering> {
    return this.#render(context, pixels);
  }

  #render(context: RenderContext, pixels: Rect): Soon<Rendering> {
    const operation = this.#operation;
    const parameters = this.#parameters;
    const renderings = this.#sources.map((source, i) =>
      attempt(() => source.renderSoon({ ...context, ...operation.mapContext?.(context, parameters, i) })),
    );
    return whenReady(
      allReady(renderings),
      (sources) =>
        new Rendering(pixels, {
          sources,
          properties: this.properties,
          hints: context.hints,
          observes: operation.observedHints,
          isDynamic: this.isDynamic,
          paint: (tile, { signal }) =>
            operation.renderTile(tile, sources, parameters, {
              ...context,
              signal: context.signal ? eitherSignal(context.signal, signal) : signal,
            }),
        }),
    );
  }
}
