import { batch } from '../../src/core/batch.js';
import { imageType } from '../../src/core/image-type.js';
import type { Variant } from '../../src/core/manifest.js';
import { decodesAvif } from '../../src/net/decodes-avif.js';
import { readPacked } from '../../src/net/pack-reader.js';
import type { Bytes } from '../storage/database.js';

export interface File {
  readonly body: Bytes;
  readonly type: string;
  readonly from: 'network' | 'pack';
  readonly noStore?: boolean;
  readonly validators?: Record<string, string>;
}

/**
 * `unreachable` may pass by itself, and `broken` will not. `blocked` is either no network or no CORS: a script cannot
 * tell which. `unchanged` answers a conditional request.
 */
export type Fault = 'unreachable' | 'broken' | 'blocked' | 'unchanged';

export interface DownloadOptions {
  readonly request?: Request;
  readonly cache?: RequestCache;
  readonly credentials?: RequestCredentials;
  readonly validators?: Record<string, string>;
  readonly heard?: () => void;
}

const readFromPack = batch(readPacked);

export function asFile(body: Bytes | undefined, from: File['from']): File | undefined {
  const type = body && imageType(body);
  return type ? { body, type, from } : undefined;
}

export const downloadPacked = async (variant: Variant): Promise<File | undefined> =>
  asFile(await readFromPack(variant), 'pack');

/** What an `<img>` would have sent. A request from `fetch()`, or a batch, gets this browser's formats. */
export async function requestInit(request?: Request): Promise<RequestInit & { headers: Record<string, string> }> {
  const given = request?.headers.get('accept') ?? '';
  const accept = given.includes('image/')
    ? given
    : `${(await decodesAvif()) ? 'image/avif,' : ''}image/webp,image/*,*/*;q=0.8`;
  return { headers: { accept }, referrer: request?.referrer, referrerPolicy: request?.referrerPolicy };
}

/** Fetches a file so that it can be read, and accepts only a whole image with status 200. */
export async function download(
  url: string,
  { request, cache, credentials, validators, heard }: DownloadOptions,
): Promise<File | Fault> {
  const init = await requestInit(request);
  const isOwn = url.startsWith(location.origin + '/');
  // To another origin these headers would cost a preflight, so the HTTP cache's own validators are relied on.
  if (isOwn) Object.assign(init.headers, validators);
  credentials ??= request?.mode === 'cors' ? request.credentials : 'same-origin';
  const response = await fetch(url, { ...init, cache, credentials }).catch(() => undefined);
  if (!response) return 'blocked';
  heard?.();
  const { status, headers } = response;
  if (status === 304) return 'unchanged';
  if (status !== 200) {
    void response.body?.cancel();
    if (status === 401 || status === 403) return isOwn ? 'broken' : 'blocked';
    return status >= 500 || status === 408 || status === 429 ? 'unreachable' : 'broken';
  }
  const buffer = await response.arrayBuffer().catch(() => undefined);
  if (!buffer) return 'unreachable';
  const file = asFile(new Uint8Array(buffer), 'network');
  if (!file) return 'broken';
  const control = headers.get('cache-control') ?? '';
  const [etag, modified] = [headers.get('etag'), headers.get('last-modified')];
  const next: Record<string, string> = etag
    ? { 'if-none-match': etag }
    : modified
      ? { 'if-modified-since': modified }
      : {};
  return { ...file, noStore: /no-store/i.test(control), validators: /immutable/i.test(control) ? undefined : next };
}
