import { REPORT_HEADER, UNREADABLE_STATUS } from '../../src/core/protocol/protocol.js';
import { tilesKey, tileUrl } from '../../src/core/tiles/tile-urls.js';
import type { Caller } from '../caller.js';
import { markedIfNamedByStranger } from '../network/cookieless.js';
import { mayPass, type Fault, type File } from '../network/downloader.js';
import type { Delivery, ImageServer } from './image-server.js';

/** Answers for single tiles. */
export class TileServer {
  readonly #server: ImageServer;

  constructor(server: ImageServer) {
    this.#server = server;
  }

  /** The tile, or the answer to give in its place. */
  async deliver(url: string, path: string, caller: Caller): Promise<Delivery | Response> {
    const result = await this.#find(url, path, caller);
    if (typeof result === 'object') return result;
    if (!result) return new Response('This image has no such tile.', { status: 404 });
    const lastingStatus = result === 'unreadable' ? UNREADABLE_STATUS : 404;
    const status = mayPass(result) ? 503 : lastingStatus;
    return new Response(null, { status, headers: { [REPORT_HEADER]: encodeURIComponent('{}') } });
  }

  /** Undefined where the image has no such tile. */
  async #find(url: string, path: string, caller: Caller): Promise<Delivery | Fault | undefined> {
    const { cache, manifests, reader, store } = this.#server;
    await cache.ready();
    const image = await manifests.find(url, caller).catch(() => undefined);
    const file = image?.tiles && tileUrl(image.tiles, path);
    if (!file) return undefined;
    const wanted = {
      url: tilesKey(url),
      image,
      variant: markedIfNamedByStranger({ url: file, width: 0, height: 0 }, url),
    };
    const hit = await reader.current(wanted, caller);
    if (hit) return hit;
    // A view waits for its last tile, which must not wait for the disk.
    const result = await new Promise<File | Fault>((resolve, reject) => {
      const storing = store.fetch({ ...wanted, early: resolve }, caller).then(resolve, reject);
      caller.background(storing.then(() => this.#server.prune(wanted.url, caller)));
    });
    if (typeof result !== 'string') {
      return { variant: wanted.variant, from: result.from, body: result.body, type: result.type };
    }
    const entry = cache.get(wanted.variant.url);
    const mayStandIn = entry && mayPass(result) && store.mayStandIn(entry, result);
    return (mayStandIn ? await reader.read(entry, wanted.url, caller) : undefined) ?? result;
  }
}
