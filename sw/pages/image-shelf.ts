import { imageType } from '../../src/core/protocol/image-type.js';
import { DEFAULT_MAX_BYTES } from '../defaults.js';
import type { Bytes } from '../storage/database.js';
import { imagesCache, type OpenCache } from './page-caches.js';

/** A stored image's weight travels on its key, so that one call lists them all. */
const BYTES = 'x-mri-bytes';

/** Undefined for a body that turns out to be longer, which may have no end at all. */
async function readUpTo({ body }: Response, maxBytes: number): Promise<Bytes | undefined> {
  const reader = body!.getReader();
  const chunks: BlobPart[] = [];
  for (let bytes = 0; bytes <= maxBytes;) {
    const { value } = await reader.read();
    if (!value) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
    bytes += value.length;
  }
  void reader.cancel();
  return undefined;
}

/** Keeps the images that pages have shown, within a budget. Those shown longest ago go first. */
export class ImageShelf {
  readonly #maxBytes: number;
  #trimming: Promise<unknown> = Promise.resolve();
  #isTrimDue = false;

  constructor(maxBytes = DEFAULT_MAX_BYTES) {
    this.#maxBytes = maxBytes;
  }

  /** Undefined unless it is a whole image. A host's fallback page is not, whatever its headers say. */
  async read(response: Response): Promise<Bytes | undefined> {
    const body = await readUpTo(response, this.#maxBytes);
    return body && imageType(body) ? body : undefined;
  }

  async put(url: string, body: Bytes, headers: Headers, open: OpenCache): Promise<void> {
    const cache = await open(imagesCache());
    // A stored response that varies would stay beside the new one.
    await cache.delete(url, { ignoreVary: true });
    await cache.put(new Request(url, { headers: { [BYTES]: String(body.length) } }), new Response(body, { headers }));
    if (!this.#isTrimDue) this.#trimming = this.#trimming.then(() => Promise.allSettled([this.#trim(cache)]));
    this.#isTrimDue = true;
    await this.#trimming;
  }

  async remove(url: string, open: OpenCache): Promise<void> {
    await (await open(imagesCache())).delete(url, { ignoreVary: true });
  }

  async #trim(cache: Cache): Promise<void> {
    this.#isTrimDue = false;
    let total = 0;
    for (const key of (await cache.keys()).toReversed()) {
      total += Number(key.headers.get(BYTES));
      if (total > this.#maxBytes) await cache.delete(key, { ignoreVary: true });
    }
  }
}
