// Releases before 0.4.0 took any response for public unless it said otherwise, and had a cache of its own for plain images.
import { checkPublic, knownPolicy, markedAs, wasSomeonesOwn } from '../network/public-check.js';
import { imagesCache, pagesCache } from '../pages/page-caches.js';
import { dropImages, findImage, putImage, storedImages } from '../pages/plain-images.js';
import type { Bytes } from '../storage/database.js';

interface Copy {
  find(): Promise<Response | undefined>;
  put(body: Bytes, headers: Headers): Promise<void>;
  remove(): Promise<unknown>;
}

const bodyOf = async (response: Response): Promise<Bytes> => new Uint8Array(await response.arrayBuffer());

async function check(url: string, { find, put, remove }: Copy): Promise<void> {
  const copy = await find();
  if (!copy || knownPolicy(url, copy)) return;
  const [headers, body] = [copy.headers, await bodyOf(copy)];
  const verdict = await checkPublic({ url, accept: headers.get('content-type'), headers, body });
  const latest = await find();
  // A visit may have replaced or removed it meanwhile.
  if (!latest || knownPolicy(url, latest)) return;
  if (verdict === 'same') await put(body, markedAs('public', headers));
  if (wasSomeonesOwn(verdict, headers)) await remove();
}

export async function moveEarlierImages(): Promise<void> {
  if (!(await caches.has(imagesCache()))) return;
  const cache = await caches.open(imagesCache());
  for (const key of await cache.keys()) {
    const copy = (await cache.match(key, { ignoreVary: true }))!;
    await putImage(key.url, await bodyOf(copy), copy.headers);
  }
  await caches.delete(imagesCache());
}

/** Those that stay in doubt are shown only offline. */
export async function checkEarlierPages(): Promise<void> {
  const cache = await caches.open(pagesCache());
  const pages = (await cache.keys()).map((key) =>
    check(key.url, {
      find: () => cache.match(key, { ignoreVary: true }),
      put: (body, headers) => cache.put(key, new Response(body, { headers })),
      remove: () => cache.delete(key, { ignoreVary: true }),
    }),
  );
  const images = (await storedImages()).map((url) =>
    check(url, {
      find: () => findImage(url),
      put: (body, headers) => putImage(url, body, headers),
      remove: () => dropImages((each) => each === url),
    }),
  );
  await Promise.allSettled([...pages, ...images]);
}
