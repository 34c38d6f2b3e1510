import type { IncomingMessage, ServerResponse } from 'node:http';
import type { BuildOptions } from '../build/options.js';
import { serveFolder } from '../build/serve-folder.js';
import { watchWith, type WatchListener } from '../build/watch.js';
import { deferredBuild, type DeferredBuild } from '../handler/deferred-build.js';

/**
 * Serves a folder of images to a development server. It reads nothing until a browser asks, which under a test runner none
 * does, and makes each size of a photo when that is asked for.
 */
export class DevelopmentImages {
  readonly #options: BuildOptions;
  readonly #listener: WatchListener;
  #latest?: DeferredBuild;
  #watching?: Promise<() => Promise<void>>;

  constructor(options: BuildOptions, listener: WatchListener) {
    this.#options = options;
    this.#listener = listener;
  }

  /** The request's URL is below the folder's. */
  async serve(request: IncomingMessage, response: ServerResponse, next: () => void): Promise<void> {
    const build = async (options: BuildOptions): Promise<DeferredBuild['result']> => {
      this.#latest = await deferredBuild(options);
      return this.#latest.result;
    };
    try {
      await (this.#watching ??= watchWith(build, this.#options, this.#listener));
    } catch (error) {
      this.#watching = undefined;
      this.#listener.failed(error);
      return next();
    }
    if (!this.#latest!.serve(request.url!.slice(1).split('?')[0]!, request, response)) {
      serveFolder(this.#options.out)(request, response, next);
    }
  }

  async close(): Promise<void> {
    const stop = await this.#watching?.catch(() => undefined);
    await stop?.();
  }
}
