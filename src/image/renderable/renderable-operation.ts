import type { ImageLike } from '../multi-resolution/multi-resolution-image.js';
import { union, type Rect } from '../../core/rect.js';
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
  /** Fills a transparent tile. */
  renderTile(tile: Raster, sources: readonly Rendering[], parameters: Parameters, context: RenderContext): void;
  /** The names of the hints that it acts on. */
  readonly observedHints?: readonly string[];
  readonly isDynamic?: boolean;
}

/** An operation applied to sources. A change of parameters affects later renderings, its dependants' too. */
export class RenderableOperation<Parameters extends object> extends RenderableImage {
  readonly #operation: Operation<Parameters>;
  readonly #sources: readonly RenderableImage[];
  readonly #watchers = new Set<() => void>();
  #parameters!: Readonly<Parameters>;
  #revision = 0;

  constructor(operation: Operation<Parameters>, sources: readonly ImageLike[], parameters: Parameters) {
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
    this.#revision++;
    for (const watcher of [...this.#watchers]) watcher();
  }

  get bounds(): Rect {
    const sources = this.#sources.map(({ bounds }) => bounds);
    return this.#operation.bounds?.(sources, this.#parameters) ?? sources.reduce(union);
  }

  get sources(): readonly RenderableImage[] {
    return this.#sources;
  }

  get properties(): Readonly<Record<string, unknown>> {
    return this.#sources[0]?.properties ?? {};
  }

  get isDynamic(): boolean {
    return !!this.#operation.isDynamic || this.#sources.some(({ isDynamic }) => isDynamic);
  }

  /** @internal */
  get revision(): number {
    return this.#sources.reduce((sum, { revision }) => sum + revision, this.#revision);
  }

  /** @internal */
  watchChanges(changed: () => void): () => void {
    const own = (): void => changed();
    const unwatchSources = this.#sources.map((source) => source.watchChanges(own));
    this.#watchers.add(own);
    return () => {
      this.#watchers.delete(own);
      for (const unwatch of unwatchSources) unwatch();
    };
  }

  protected async render(context: RenderContext, pixels: Rect): Promise<Rendering> {
    const operation = this.#operation;
    const parameters = this.#parameters;
    const sources = await Promise.all(
      this.#sources.map((source, i) =>
        source.createRendering({ ...context, ...operation.mapContext?.(context, parameters, i) }),
      ),
    );
    return new Rendering(pixels, {
      sources,
      properties: this.properties,
      hints: context.hints,
      observes: operation.observedHints ?? [],
      isDynamic: this.isDynamic,
      paint: (tile) => operation.renderTile(tile, sources, parameters, context),
    });
  }
}
