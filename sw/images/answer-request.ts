import { plainUrl } from '../../src/core/appearance/appearance-url.js';
import { SIZE_HEADER, sizeHeader } from '../../src/core/manifest/unlisted.js';
import { MANIFEST_TYPE, PROTOCOL_VERSION, REPORT_HEADER } from '../../src/core/protocol/protocol.js';
import { parseRequestUrl, withParameter } from '../../src/core/protocol/request-url.js';
import { tilePathIn } from '../../src/core/tiles/tile-urls.js';
import type { Caller } from '../caller.js';
import { isNetworkFault } from '../network/downloader.js';
import { imageRequestInit } from '../network/image-request.js';
import type { Delivery, ImageServer } from './image-server.js';
import { toReport, type RecentAnswers } from './recent-answers.js';
import type { TileServer } from './tile-server.js';

const IMAGE_PATH = /\.(a?png|jpe?g|jfif|gif|webp|avif|svgz?|tiff?|bmp|ico|icns)$/i;

const isForManifest = (request: Request): boolean => !!request.headers.get('accept')?.startsWith(MANIFEST_TYPE);

const logicalUrlOf = (request: Request): string => withParameter(request.url).split('#')[0]!;

function asksForSize(request: Request): boolean {
  if (tilePathIn(request.url)) return true;
  try {
    parseRequestUrl(request.url);
    return true;
  } catch {
    return false;
  }
}

/**
 * Whether a request that has `mri` in its query is ours. A worker must say so at once, even while it is still reading
 * its manifests. It then takes only what looks like an image's request, and passes that on as it is if it was wrong.
 */
export function isOurs(server: ImageServer, request: Request, ownManifests: readonly string[]): boolean {
  if (isForManifest(request)) return true;
  const listed = server.manifests.lists(logicalUrlOf(request), ownManifests);
  if (listed !== 'unknown') return listed === 'yes';
  const hasImageName = IMAGE_PATH.test(new URL(request.url).pathname);
  return hasImageName || (request.mode !== 'navigate' && asksForSize(request));
}

/** The logical URL itself, as an `<img>` would have asked for it. */
async function fetchBaseFile(request: Request): Promise<Response> {
  const { credentials, redirect } = request;
  const mode = request.mode === 'navigate' ? 'same-origin' : request.mode;
  return fetch(plainUrl(withParameter(request.url)), {
    ...(await imageRequestInit(request)),
    credentials,
    redirect,
    mode,
  });
}

async function answerManifest(server: ImageServer, request: Request, caller: Caller): Promise<Response> {
  const kind = new URL(request.url).searchParams.get('mri');
  const url = withParameter(request.url);
  const reading =
    kind === 'shard' ? server.manifests.shard(url) : server.manifests.serve(url, caller, kind === 'fresh');
  const bytes = await reading.catch(() => undefined);
  // With no good copy, the page gets the server's own answer, and can say what is wrong with it.
  if (!bytes) return fetch(url, { cache: 'no-cache' });
  return new Response(bytes, {
    headers: { 'content-type': 'application/json', 'cache-control': 'no-store', [REPORT_HEADER]: PROTOCOL_VERSION },
  });
}

function toResponse(delivery: Delivery): Response {
  if ('opaque' in delivery) return delivery.opaque;
  return new Response(delivery.body, {
    headers: {
      'content-type': delivery.type,
      // The same URL means another file after a deploy, so no memory cache may keep it.
      'cache-control': 'no-store',
      // A CDN's SVG, opened in a tab under this URL, must not run scripts as this origin.
      'content-security-policy': "sandbox; script-src 'none'",
      [REPORT_HEADER]: encodeURIComponent(JSON.stringify(toReport(delivery))),
      ...(delivery.base && { [SIZE_HEADER]: sizeHeader(delivery.base) }),
    },
  });
}

export async function answerRequest(
  server: ImageServer,
  answers: RecentAnswers,
  tiles: TileServer,
  request: Request,
  caller: Caller,
): Promise<Response> {
  if (isForManifest(request)) return answerManifest(server, request, { ...caller, request: undefined });
  const isListed = (): Promise<boolean> =>
    server.manifests.find(logicalUrlOf(request), caller).then(Boolean, () => true);
  const tilePath = tilePathIn(request.url);
  if (tilePath) {
    if (!(await isListed())) return fetch(request);
    const tile = await tiles.deliver(logicalUrlOf(request), tilePath, caller);
    return tile instanceof Response ? tile : toResponse(tile);
  }
  let parsed;
  try {
    parsed = parseRequestUrl(request.url);
  } catch (error) {
    if (!(await isListed())) return fetch(request);
    return new Response((error as Error).message, { status: 400, headers: { 'x-content-type-options': 'nosniff' } });
  }
  const result = await server.deliver(parsed.url, parsed.need, caller);
  answers.set(request.url, typeof result === 'object' ? result : undefined);
  if (typeof result === 'object') return toResponse(result);
  // A handler understands the request itself, and its refusal says more than its original would.
  const hasBaseFile = await server.manifests.find(logicalUrlOf(request), caller).then(
    (image) => image && !image.unlisted?.isFromHandler,
    () => true,
  );
  if (!hasBaseFile) return fetch(request);
  return result && isNetworkFault(result) ? Response.error() : fetchBaseFile(request);
}
