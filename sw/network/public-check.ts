// Finds out whether a response is everybody's, where it does not say. It is if it also comes with no credentials.
import { memo } from '../../src/core/helpers/memo.js';
import { isBuiltFile } from '../../src/core/manifest/built-form.js';
import type { CachePolicy } from '../../src/core/protocol/protocol.js';
import { cachePolicyOf } from '../../src/browser/net/cache-policy.js';
import type { Bytes } from '../storage/database.js';
import { isOwn } from './image-request.js';

/** A response that has been read, with what it takes to ask for it again. */
export interface Received {
  readonly url: string;
  /** Where redirects led. */
  readonly finalUrl?: string;
  readonly accept?: string | null;
  readonly headers: Headers;
  readonly body: Bytes;
}

/** What a request with no credentials gets. `unknown` is a failure of the server or the network. */
type Verdict = 'same' | 'different' | 'refused' | 'missing' | 'unknown';

/** A lighter file of `mri-img site`, or its script or manifest. */
const SITE_FILE = /^[^?]*\/mri-site\/([\da-z]{10}\.\d+\.\w+|\w+\.[\da-z]{10}\.js(on)?)(#|$)/;
const PATIENCE_MS = 20_000;
const MAX_VERDICTS = 2000;

const verdicts = new Map<string, Promise<Verdict>>();

const withoutFragment = (url: string): string => url.split('#')[0]!;

export const isNamedByContent = (url: string): boolean => isBuiltFile(url) || SITE_FILE.test(url);

/** The policy that is known with no further request. Undefined where it takes `checkPublic()`. */
export function knownPolicy(
  url: string,
  { headers, redirected }: Pick<Response, 'headers' | 'redirected'>,
  credentials: RequestCredentials = 'same-origin',
): CachePolicy | undefined {
  const stated = cachePolicyOf(headers);
  if (stated && stated !== 'public') return stated;
  const hadCredentials = credentials === 'include' || (credentials === 'same-origin' && isOwn(url));
  if (!hadCredentials || isNamedByContent(url)) return 'public';
  // These are the last response's headers. Fetch hides those of a redirect, which may have chosen the file by the user.
  return redirected ? undefined : stated;
}

/** Compression makes an ETag weak, and may be left out for a HEAD request. */
const etagOf = (headers: Headers): string | undefined => headers.get('etag')?.replace(/^W\//, '');

/** A page that is made for each request may give the present time as its date, and the next user's has the same. */
function dateOf(headers: Headers): string | null {
  const date = headers.get('last-modified');
  const isNow = Date.parse(headers.get('date') ?? '') - Date.parse(date ?? '') < 2000;
  return isNow && !headers.has('content-length') ? null : date;
}

/** It changes when the content does. */
export async function versionOf({ finalUrl = '', headers, body }: Omit<Received, 'url'>): Promise<string> {
  const date = dateOf(headers);
  const stated = etagOf(headers) ?? (date && `${date} ${body.length}`);
  return finalUrl + (stated ?? new Uint8Array(await crypto.subtle.digest('SHA-256', body)).join());
}

/** A server that does not know HEAD is asked with GET. The caller reads or cancels the body. */
async function askAnonymously(url: string, method: 'HEAD' | 'GET', headers: HeadersInit): Promise<Response> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(url, {
    method,
    headers,
    credentials: 'omit',
    cache: 'no-store',
    priority: 'low',
    signal,
  });
  return method === 'HEAD' && [405, 501].includes(response.status) ? askAnonymously(url, 'GET', headers) : response;
}

async function hasSameContent(response: Response, { headers, body }: Received): Promise<boolean> {
  if (etagOf(headers)) return response.status === 304 || etagOf(response.headers) === etagOf(headers);
  if (dateOf(headers)) {
    const length = response.headers.has('content-encoding') ? null : response.headers.get('content-length');
    return response.headers.get('last-modified') === dateOf(headers) && Number(length ?? body.length) === body.length;
  }
  const other = new Uint8Array(await response.arrayBuffer());
  return other.length === body.length && other.every((byte, i) => byte === body[i]);
}

async function ask(received: Received): Promise<Verdict> {
  const { url, finalUrl = url, accept, headers } = received;
  const sent = new Headers({ accept: accept ?? '*/*' });
  // To another origin this header would cost a preflight.
  if (headers.has('etag') && isOwn(finalUrl)) sent.set('if-none-match', headers.get('etag')!);
  const response = await askAnonymously(url, (etagOf(headers) ?? dateOf(headers)) ? 'HEAD' : 'GET', sent);
  try {
    const { status } = response;
    const isMarked = ['private', 'no-store'].includes(cachePolicyOf(response.headers)!);
    if (response.url !== withoutFragment(finalUrl) || status === 401 || status === 403) return 'refused';
    if (status === 404 || status === 410) return 'missing';
    if (status !== 200 && status !== 304) return status < 500 && status !== 429 ? 'refused' : 'unknown';
    if (isMarked) return 'different';
    return (await hasSameContent(response, received)) ? 'same' : 'different';
  } finally {
    if (!response.bodyUsed) void response.body?.cancel();
  }
}

function once(key: string, work: () => Promise<Verdict>): Promise<Verdict> {
  if (verdicts.size > MAX_VERDICTS) verdicts.clear();
  return memo(verdicts, key, async () => {
    const verdict = await work().catch(() => 'unknown' as const);
    if (verdict === 'unknown') verdicts.delete(key);
    return verdict;
  });
}

/** It downloads nothing again if the response has an ETag or a date. */
export const checkPublic = async (received: Received): Promise<Verdict> =>
  once(`${received.url} ${await versionOf(received)}`, () => ask(received));

/** Whether a URL leads to the same place for everybody. */
export const checkRedirect = (from: string, to: string): Promise<Verdict> =>
  once(`${from} to ${to}`, async () => {
    const response = await askAnonymously(from, 'HEAD', { accept: 'text/html,*/*' });
    void response.body?.cancel();
    return response.url === withoutFragment(to) ? 'same' : 'different';
  });

/** For a copy that a release before 0.4.0 stored unchecked. A static file also differs after a deploy, and that one stays. */
export const wasSomeonesOwn = (verdict: Verdict, headers: Headers): boolean =>
  verdict === 'refused' || (verdict === 'different' && !headers.has('last-modified'));

/** A stored copy says in its headers what it was found to be. */
export function markedAs(policy: 'public' | 'private', headers: Headers): Headers {
  const marked = new Headers(headers);
  marked.append('cache-control', policy);
  return marked;
}
