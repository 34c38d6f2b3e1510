// An `<img>` does not say why it failed. Another file is worth a download only if this one is bad, not if the network is.
import { MriError } from '../../../core/mri-error.js';
import { isNamedByStranger } from '../../../core/protocol/names.js';
import { blobToDataUrl } from '../../net/data-url.js';
import { browserAccept } from '../../net/image-accept.js';
import { isTransient } from '../../net/retry.js';
import { nextAttempt } from '../page/page.js';
import { allowsDataUrls } from './allows-data-urls.js';
import { openFile } from './open-image.js';
import { safeUrl } from './safe-url.js';
import type { LoadOptions } from './source.js';

const nothing = (): undefined => undefined;

/** The element goes on trying after an error with this cause. */
export const unreachable = (url: string): MriError =>
  new MriError('image-unavailable', `${url} did not load, because the network failed.`, 'unreachable');

/** Undefined where the server gives no answer at all. */
export const reach = (url: string): Promise<Response | undefined> =>
  fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', credentials: 'omit' }).catch(nothing);

/** Whether a Service Worker has a file, so that it costs nothing to show. Workbox adds a query to what it precaches. */
export async function isCached(url: string): Promise<boolean> {
  try {
    return !!(await caches.match(url, { ignoreSearch: !url.includes('?'), ignoreVary: true }));
  } catch {
    // There are no caches on plain http or in a sandboxed frame.
    return false;
  }
}

/** Resolves to the file, to `unreadable` where it has no CORS headers or its CDN is down, or to nothing if it is refused. */
async function download(
  url: string,
  logicalUrl: string,
  options: LoadOptions,
): Promise<Blob | 'unreadable' | undefined> {
  const credentials = options.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
  const response = await fetch(url, {
    signal: options.signal,
    headers: { accept: await browserAccept() },
    credentials: isNamedByStranger(logicalUrl, url, location.origin) ? 'omit' : credentials,
    referrerPolicy: options.referrerPolicy as ReferrerPolicy,
  }).catch(nothing);
  options.signal?.throwIfAborted();
  if (response?.ok) return response.blob();
  if (response && !isTransient(response.status)) return undefined;
  if (!response) {
    const answer = await reach(url);
    if (answer?.type === 'opaque') return 'unreadable';
    const isOnCdn = new URL(url).origin !== new URL(logicalUrl).origin;
    if (!answer && isOnCdn && (await reach(logicalUrl))) return 'unreadable';
  }
  throw unreachable(url);
}

/** Opens a file that has just failed. Resolves to nothing if the file is bad, and rejects if the network is. */
export async function openAgain(
  url: string,
  logicalUrl: string,
  options: LoadOptions,
): Promise<HTMLImageElement | undefined> {
  if (!url.startsWith('http')) return undefined;
  const file = await download(url, logicalUrl, options);
  if (!file) return undefined;
  const body = (await allowsDataUrls()) ? file : undefined;
  return (body instanceof Blob ? blobToDataUrl(body) : safeUrl(logicalUrl, url.split('#')[0]!))
    .then((each) => openFile(each + new URL(url).hash, { ...options, attempt: nextAttempt() }))
    .catch(nothing);
}
