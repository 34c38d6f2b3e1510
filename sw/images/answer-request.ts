import { MANIFEST_TYPE, REPORT_HEADER, type Report } from '../../src/core/protocol.js';
import { parseRequestUrl, withParameter } from '../../src/core/request-url.js';
import type { Caller } from '../caller.js';
import type { ImageServer } from './image-server.js';

const MAX_REPORTS = 1000;

/** What each recent request URL was answered with, for the page to ask about. */
export const reports = new Map<string, Report>();

/** Drops what a report's holder keeps beside it. */
export const toReport = ({ variant: { url, width, height }, from, standIn }: Report): Report => ({
  variant: { url, width, height },
  from,
  standIn,
});

const withoutParameter = (request: Request): Promise<Response> => {
  const { headers, credentials, redirect, referrer, referrerPolicy, mode } = request;
  return fetch(withParameter(request.url), {
    headers,
    credentials,
    redirect,
    referrer,
    referrerPolicy,
    mode: mode === 'navigate' ? 'same-origin' : mode,
  });
};

async function answerManifest(server: ImageServer, request: Request, caller: Caller): Promise<Response> {
  const kind = new URL(request.url).searchParams.get('mri');
  const url = withParameter(request.url);
  const reading =
    kind === 'shard' ? server.manifests.shard(url) : server.manifests.learn(url, caller, kind === 'fresh');
  const bytes = await reading.catch(() => undefined);
  // With no good copy, the page gets the server's own answer, and can say what is wrong with it.
  return bytes
    ? new Response(bytes, {
        headers: { 'content-type': 'application/json', 'cache-control': 'no-store', [REPORT_HEADER]: '1' },
      })
    : fetch(url, { cache: 'no-cache' });
}

export async function answerRequest(server: ImageServer, request: Request, caller: Caller): Promise<Response> {
  if (request.headers.get('accept')?.startsWith(MANIFEST_TYPE)) {
    return answerManifest(server, request, { ...caller, request: undefined });
  }
  let parsed;
  try {
    parsed = parseRequestUrl(request.url);
  } catch (error) {
    return new Response((error as Error).message, { status: 400, headers: { 'x-content-type-options': 'nosniff' } });
  }
  const { url, need } = parsed;
  const key = request.url.split('#')[0]!;
  reports.delete(key);
  const delivery = await server.deliver(url, need, caller);
  if (!delivery) return withoutParameter(request);

  const report = toReport(delivery);
  reports.set(key, report);
  if (reports.size > MAX_REPORTS) reports.delete(reports.keys().next().value!);
  if ('opaque' in delivery) return delivery.opaque;
  return new Response(delivery.body, {
    headers: {
      'content-type': delivery.type,
      // The same URL means another file after a deploy, so no memory cache may keep it.
      'cache-control': 'no-store',
      // A CDN's SVG, opened in a tab under this URL, must not run scripts as this origin.
      'content-security-policy': "sandbox; script-src 'none'",
      [REPORT_HEADER]: encodeURIComponent(JSON.stringify(report)),
    },
  });
}
