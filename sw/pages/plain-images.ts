// The images that pages have shown without the element. They are stored beside its variants, under the same budget.
import { imageType } from '../../src/core/protocol/image-type.js';
import type { Bytes } from '../storage/database.js';
import { workerCache } from '../storage/worker-cache.js';

/** The same file may be a variant too, whose record says more. */
const MARK = '#plain';

/** Undefined unless it is a whole image that fits. A host's fallback page is not, and a body may have no end at all. */
export async function readImage({ body }: Response): Promise<Bytes | undefined> {
  const reader = body!.getReader();
  const chunks: BlobPart[] = [];
  for (let bytes = 0; bytes <= workerCache().maxBytes;) {
    const { value } = await reader.read();
    if (!value) {
      const whole = new Uint8Array(await new Blob(chunks).arrayBuffer());
      return imageType(whole) ? whole : undefined;
    }
    chunks.push(value);
    bytes += value.length;
  }
  void reader.cancel();
  return undefined;
}

export async function findImage(url: string): Promise<Response | undefined> {
  const cache = workerCache();
  await cache.ready();
  const entry = cache.get(url + MARK);
  if (!entry) return undefined;
  const body = await cache.body(entry);
  return body && new Response(body, { headers: entry.headers });
}

export function putImage(url: string, body: Bytes, headers: Headers): Promise<void> {
  const variant = { url: url + MARK, width: 0, height: 0 };
  const facts = { type: imageType(body)!, bytes: body.length, used: Date.now(), headers: [...headers] };
  return workerCache().put({ variant, images: [], ...facts }, body);
}

export async function storedImages(): Promise<string[]> {
  await workerCache().ready();
  return [...workerCache().entries()].flatMap(({ variant, headers }) =>
    headers ? variant.url.slice(0, -MARK.length) : [],
  );
}

export async function dropImages(test: (url: string) => boolean): Promise<void> {
  await Promise.all((await storedImages()).filter(test).map((url) => workerCache().delete(url + MARK)));
}
