import type { Size } from '../../src/core/helpers/size.js';
import { SIZE_HEADER, sizeInHeader } from '../../src/core/manifest/unlisted.js';
import { imageType } from '../../src/core/protocol/image-type.js';
import type { CachePolicy } from '../../src/core/protocol/protocol.js';
import { isTransient } from '../../src/browser/net/retry.js';
import type { Bytes } from '../storage/database.js';
import { isCookieless } from './cookieless.js';
import { freshUntil } from './freshness.js';
import { askForHead, imageRequestInit, isOwn } from './image-request.js';
import { isNamedByContent, knownPolicy, type Received } from './public-check.js';

export interface File {
  readonly body: Bytes;
  readonly type: string;
  readonly from: 'network' | 'pack';
  /** Undefined until `received` has been checked. */
  readonly policy?: CachePolicy;
  readonly received?: Received;
  readonly mustRevalidate?: boolean;
  readonly freshUntil?: number;
  readonly validators?: Record<string, string>;
  readonly base?: Size;
}

/** Why a download gave no file. */
export type Fault =
  /** The server cannot be reached at all. */
  | 'offline'
  /** It is overloaded, or broke off. That may pass. */
  | 'failing'
  /** Another 5xx, which may be about this file alone. That may pass too. */
  | 'server error'
  /** 401 or 403. S3 also says so of a missing file. */
  | 'denied'
  /** 404 or 410, or a redirect to something that is no image, such as a login page. */
  | 'gone'
  /** Its answer is not a whole image. */
  | 'broken'
  /** It answers without CORS headers, so a script cannot tell with what. */
  | 'unreadable'
  /** The answer to a conditional request. */
  | 'unchanged';

/** Any other file would fail too, or cost more on a line that is already bad. */
export const isNetworkFault = (fault: Fault): boolean => fault === 'offline' || fault === 'failing';

export const mayPass = (fault: Fault): boolean => isNetworkFault(fault) || fault === 'server error';

export interface DownloadOptions extends Pick<RequestInit, 'cache' | 'credentials' | 'mode' | 'signal'> {
  readonly request?: Request;
  readonly validators?: Record<string, string>;
  /** Called when the server has begun to answer. */
  readonly heard?: () => void;
}

export function asFile({ body, policy }: Pick<File, 'body' | 'policy'>, from: File['from']): File | undefined {
  const type = imageType(body);
  return type ? { body, type, from, policy } : undefined;
}

function faultOf(status: number): Fault {
  if (status === 401 || status === 403) return 'denied';
  if (status === 404 || status === 410) return 'gone';
  if (isTransient(status)) return 'failing';
  return status >= 500 ? 'server error' : 'broken';
}

function validatorsOf(headers: Headers): File['validators'] {
  if (/immutable/i.test(headers.get('cache-control') ?? '')) return undefined;
  const [etag, modified] = [headers.get('etag'), headers.get('last-modified')];
  if (etag) return { 'if-none-match': etag };
  return modified ? { 'if-modified-since': modified } : {};
}

/** Express says `public, max-age=0` of any file that it sends, be that the user's own picture. */
const mayDifferByUser = ({ redirected, headers }: Response): boolean =>
  redirected || /^(?=.*\bpublic\b).*\b(max-age=0|no-cache)\b/i.test(headers.get('cache-control') ?? '');

/** `fetch()` fails alike for no network and for no CORS headers, so two requests for headers tell which it was. */
async function fetchOrDiagnose(url: string, init: RequestInit): Promise<Response | Fault> {
  const response = await fetch(url, init).catch(() => undefined);
  if (response) return response;
  if (init.cache === 'only-if-cached' || init.signal?.aborted) return 'offline';
  const [readable, opaque] = await Promise.all([askForHead(url, init), askForHead(url, { ...init, mode: 'no-cors' })]);
  if (!opaque && !readable) return 'offline';
  if (!readable) return opaque?.type === 'opaque' ? 'unreadable' : 'failing';
  if (!readable.ok) return faultOf(readable.status);
  // S3 sends CORS headers only when it is asked with `Origin`, and no `Vary`. So a plain `<img>` leaves a copy in the
  // HTTP cache that no script can read.
  return fetch(url, { ...init, cache: 'reload' }).catch(() => 'failing');
}

function credentialsFor(url: string, { request, credentials }: DownloadOptions): RequestCredentials {
  if (isCookieless(url)) return 'omit';
  return credentials ?? (request?.mode === 'cors' ? request.credentials : 'same-origin');
}

/** Fetches a file so that it can be read, and accepts only a whole image with status 200. */
export async function download(url: string, options: DownloadOptions): Promise<File | Fault> {
  const { request, cache, mode, validators, heard, signal } = options;
  const init = await imageRequestInit(request);
  // To another origin these headers would cost a preflight, so the HTTP cache's own validators are relied on.
  if (isOwn(url)) Object.assign(init.headers, validators);
  const credentials = credentialsFor(url, options);
  const response = await fetchOrDiagnose(url, { ...init, cache, mode, credentials, signal });
  if (typeof response === 'string') return response;
  heard?.();
  const { status, headers, redirected } = response;
  const policy = knownPolicy(url, response, credentials);
  // A copy that the server now calls private must go.
  if (status === 304) return (policy ?? 'public') === 'public' ? 'unchanged' : 'denied';
  if (status !== 200) {
    void response.body?.cancel();
    return faultOf(status);
  }
  const buffer = await response.arrayBuffer().catch(() => undefined);
  if (!buffer) return 'failing';
  const file = asFile({ body: new Uint8Array(buffer), policy }, 'network');
  if (!file) return redirected ? 'gone' : 'broken';
  return {
    ...file,
    received: {
      url,
      finalUrl: redirected ? response.url : undefined,
      accept: init.headers.accept,
      headers,
      body: file.body,
    },
    mustRevalidate: credentials !== 'omit' && isOwn(url) && !isNamedByContent(url) && mayDifferByUser(response),
    validators: validatorsOf(headers),
    freshUntil: freshUntil(response),
    base: sizeInHeader(headers.get(SIZE_HEADER)),
  };
}
