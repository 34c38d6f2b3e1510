import type { IncomingMessage, ServerResponse } from 'node:http';
import { resolve } from 'node:path';
import Negotiator from 'negotiator';
import { cacheFolder } from '../store/cache-folder.js';
import { digestOf } from '../store/digest.js';
import type { Accepted } from '../encode/recipes.js';
import { settleOptions } from '../build/options.js';
import { PictureCache } from '../store/picture-cache.js';
import type { Size } from '../../core/helpers/size.js';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { HANDLER_MANIFEST } from '../../core/manifest/unlisted.js';
import { MriError } from '../../core/mri-error.js';
import { toPath } from '../../core/protocol/names.js';
import { needFor, parseRequestUrl, type Need } from '../../core/protocol/request-url.js';
import { rankVariants } from '../../core/selection/resolve.js';
import { earlierSteps } from '../earlier-releases/handler-steps.js';
import { answerVariant, isFresh } from './answer-variant.js';
import { cacheControl } from './cache-control.js';
import { Refusal } from './refusal.js';
import { answerFetch, answerNode, type Answerer } from './respond.js';
import { nameInPath, SourceFolder } from './source-folder.js';
import { sizesOf, Variants, type Wanted } from './variants.js';

export interface ImageHandlerOptions {
  /** The folder of pictures. It is never changed, and need not exist yet. */
  source: string;
  /** The URL path at which the folder is served, such as `/uploads/`. `/` by default. */
  base?: string;
  /** A folder outside `source` for the variants. By default it is the one that a build and `mri-img site` use. */
  cache?: string;
  /** The least recently used variants are dropped above this. 1 GB by default. */
  maxCacheBytes?: number;
  /** Larger pictures are refused, with all their frames counted. 50 million by default. */
  maxPixels?: number;
  /** How many variants may wait to be made before the answer is 503. 100 by default. */
  maxQueue?: number;
  /** For how many seconds a CDN or a browser may use an answer without asking. By default a CDN may for one. */
  maxAge?: number;
  /**
   * Marks answers as one user's, for all pictures or for those whose path below `base` passes the test. `false` says that the
   * pictures are the same for everybody, so a CDN may also share its answers to requests with cookies.
   */
  private?: boolean | ((name: string) => boolean);
  /** `false` makes no AVIF. */
  avif?: boolean;
  /** From 1 to 100. By default each file gets the quality that its picture needs. */
  quality?: number;
}

export interface ImageHandler {
  /** For Express and Connect. It passes on what is outside `base`, and all but GET and HEAD. */
  middleware(request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void): void;
  /** For Hono, Next.js and SvelteKit. */
  fetch(request: Request): Promise<Response>;
}

const MANIFEST = Buffer.from(HANDLER_MANIFEST);
const MANIFEST_ETAG = `"${digestOf(MANIFEST)}"`;

const isRead = (method = ''): boolean => method === 'GET' || method === 'HEAD';

function needIn(query: string): Need | undefined {
  if (!/(^|&)mri=/.test(query)) return undefined;
  try {
    return parseRequestUrl(`http://localhost/?${query}`).need;
  } catch (error) {
    throw new Refusal(400, (error as Error).message);
  }
}

function acceptedIn(accept: string, mayBeAvif: boolean): Accepted {
  const types = new Negotiator({ headers: { accept } }).mediaTypes();
  if (mayBeAvif && types.includes('image/avif')) return 'avif';
  return types.includes('image/webp') ? 'webp' : 'jpegOrPng';
}

/** Serves a folder of pictures, and makes each variant when it is first asked for. */
export function imageHandler(options: ImageHandlerOptions): ImageHandler {
  return handlerWith(options);
}

/** `ownCache` may lie inside the source, so it is for a caller that passes on only the requests for files that it knows. */
export function handlerWith(options: ImageHandlerOptions, ownCache?: string): ImageHandler {
  const { source, base = '/', maxCacheBytes = 1e9, maxPixels = 5e7, maxQueue = 100, maxAge = 0 } = { ...options };
  const { avif, quality } = settleOptions({
    source,
    out: source,
    maxPixels,
    avif: options?.avif,
    quality: options?.quality,
  });
  for (const [name, value] of Object.entries({ maxCacheBytes, maxQueue, maxAge })) {
    if (!Number.isInteger(value) || value < 0) {
      throw new MriError('bad-option', `"${name}" is ${value}, but must be a whole number.`);
    }
  }
  if (!/^\/(?!\/)[^?#]*$/.test(base)) {
    throw new MriError('bad-option', `"base" is "${base}", but must be a path such as /uploads/.`);
  }
  const prefix = new URL(base.replace(/\/?$/, '/'), 'http://localhost').pathname;
  const folder = new SourceFolder(resolve(source), maxPixels);
  const cache = new PictureCache(resolve(ownCache ?? cacheFolder(options.cache, [source])), {
    maxBytes: maxCacheBytes,
  });
  const variants = new Variants(cache, quality, Math.max(1, maxQueue));

  function isPrivate(path: string): boolean | undefined {
    if (typeof options.private !== 'function') return options.private;
    return options.private(path.replaceAll('\\', '/')) || undefined;
  }

  const answer: Answerer = async (asked) => {
    const [, path = '', query = ''] = /^([^?]*)\??(.*)/s.exec(asked.path)!;
    if (!path.startsWith(prefix)) throw new Refusal(404, `Pictures are served below ${prefix}.`);
    const name = nameInPath(path.slice(prefix.length));
    // Routers match the path as it is written, so any other spelling must pass through them again.
    const ownPath = prefix + toPath(name);
    if (path !== ownPath) {
      throw new Refusal(308, `It is at ${ownPath}`, {
        location: ownPath + (query && '?' + query.replace(/[^!-~]/g, '')),
      });
    }
    const sharing = {
      earlier: asked.cacheControl ?? '',
      hasCredentials: !!(asked.header('cookie') || asked.header('authorization')),
      maxAge,
    };
    if (name === MANIFEST_FILE) {
      const control = /private|no-store/i.test(sharing.earlier) ? sharing.earlier : 'no-cache';
      const headers = { 'content-type': 'application/json', 'cache-control': control, etag: MANIFEST_ETAG };
      return isFresh(asked, MANIFEST_ETAG) ? { status: 304, headers } : { status: 200, headers, body: MANIFEST };
    }
    const need = needIn(query);
    const file = await folder.open(name);
    const accepted = acceptedIn(asked.header('accept') ?? '', avif);
    const among = (sizes: Size[]): Wanted => ({
      file,
      accepted,
      size: need === undefined ? undefined : rankVariants(sizes, needFor(need, file))[0],
    });
    const step = among(sizesOf(file));
    const isCached = (each: Wanted): unknown => cache.locate(variants.keyOf(each));
    const earlier = step.size && !isCached(step) ? among(earlierSteps(file)) : undefined;
    const wanted = earlier && isCached(earlier) ? earlier : step;
    const control = cacheControl({ ...sharing, isPrivate: isPrivate(file.path) });
    return answerVariant(variants, wanted, asked, { 'cache-control': control, ...(step.size && { vary: 'Accept' }) });
  };

  return {
    middleware(request, response, next) {
      // Express and Connect cut the path at which they mount a middleware out of `url`.
      const path = (request as { originalUrl?: string }).originalUrl ?? request.url!;
      if (isRead(request.method) && path.startsWith(prefix)) void answerNode(answer, path, request, response);
      else if (next) next();
      else response.writeHead(404).end();
    },
    fetch: async (request) =>
      isRead(request.method)
        ? answerFetch(answer, request)
        : new Response(null, { status: 405, headers: { allow: 'GET, HEAD' } }),
  };
}
