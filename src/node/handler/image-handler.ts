import type { IncomingMessage, ServerResponse } from 'node:http';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { HANDLER_MANIFEST } from '../../core/manifest/unlisted.js';
import { toPath } from '../../core/protocol/names.js';
import { earlierSteps } from '../earlier-releases/handler-steps.js';
import type { StepSize } from '../encode/pixels.js';
import { digestOf } from '../store/digest.js';
import { answerVariant, isFresh } from './answer-variant.js';
import { cacheControl } from './cache-control.js';
import { acceptedIn, readQuery, stepFor } from './choose-variant.js';
import { settle, type ImageHandlerOptions } from './options.js';
import { openSource, openStore, storeIn } from './places.js';
import { Recent } from './recent.js';
import { Refusal } from './refusal.js';
import { answerFetch, answerNode, type Answerer } from './respond.js';
import { sizesOf } from './sizes.js';
import { nameInPath } from './source.js';
import { uploadMarkup, type UploadMarkup } from './upload-markup.js';
import { Uploads, type Upload } from './uploads.js';
import { Variants, type Choice } from './variants.js';

export interface ImageHandler extends UploadMarkup {
  /** For Express and Connect. It passes on what is outside `base`, and all but GET and HEAD. */
  middleware(request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void): void;
  /** For Hono, Next.js and SvelteKit. */
  fetch(request: Request): Promise<Response>;
}

const MANIFEST = Buffer.from(HANDLER_MANIFEST);
const MANIFEST_ETAG = `"${digestOf(MANIFEST)}"`;
const MAX_RECENT_CHOICES = 1000;

const isRead = (method = ''): boolean => method === 'GET' || method === 'HEAD';

/** Next.js takes its `basePath` off a request, and does not say what that was. Only its router may be trusted to have seen it. */
function pathOf(request: Request, prefix: string): string {
  const { pathname, search } = new URL(request.url);
  const basePaths = 'nextUrl' in request ? [...prefix.matchAll(/\//g)].map(({ index }) => prefix.slice(0, index)) : [];
  return (basePaths.find((each) => (each + pathname).startsWith(prefix)) ?? '') + pathname + search;
}

/** Serves a folder or a bucket of pictures, and makes each variant when it is first asked for. */
export function imageHandler(options: ImageHandlerOptions): ImageHandler {
  return handlerWith(options);
}

/** `ownCache` may lie inside the source, so it is for a caller that passes on only the requests for files that it knows. */
export function handlerWith(options: ImageHandlerOptions, ownCache?: string): ImageHandler {
  const { prefix, presets, avif, quality, maxAge, maxCacheBytes, maxPixels, maxQueue } = settle(options);
  const source = openSource(options.source);
  const store = ownCache ? storeIn(ownCache, maxCacheBytes) : openStore(options.cache, options.source, maxCacheBytes);
  const uploads = new Uploads(source, store, maxPixels);
  const variants = new Variants(store, quality, Math.max(1, maxQueue));
  const choices = new Recent<Choice>(MAX_RECENT_CHOICES);

  function choose({ facts }: Upload, query: string, accept: string): Choice {
    const { need, crop, preset } = readQuery(query, presets);
    const accepted = acceptedIn(accept, avif);
    if (need === undefined) return variants.choice(facts, { accepted, preset });
    const among = (sizes: StepSize[]): Choice =>
      variants.choice(facts, { accepted, size: stepFor(sizes, need, facts) });
    const step = among(sizesOf(facts, crop));
    if (!step.size || step.size.whole || store.has?.(step.key)) return step;
    const earlier = among(earlierSteps(facts));
    return store.has?.(earlier.key) ? earlier : step;
  }

  const isPrivate = (path: string): boolean | undefined =>
    typeof options.private === 'function' ? options.private(path) || undefined : options.private;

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
    const upload = await uploads.open(name);
    const accept = asked.header('accept') ?? '';
    const choice = choices.get(`${upload.facts.digest} ${query} ${accept}`, () => choose(upload, query, accept));
    const control = cacheControl({ ...sharing, isPrivate: isPrivate(upload.path) });
    const caching = { 'cache-control': control, ...(choice.size && { vary: 'Accept' }) };
    return answerVariant(variants, { ...choice, upload }, asked, caching);
  };

  return {
    ...uploadMarkup(prefix, uploads, variants),
    middleware(request, response, next) {
      // Express and Connect cut the path at which they mount a middleware out of `url`.
      const path = (request as { originalUrl?: string }).originalUrl ?? request.url!;
      if (isRead(request.method) && path.startsWith(prefix)) void answerNode(answer, path, request, response);
      else if (next) next();
      else response.writeHead(404).end();
    },
    fetch: async (request) =>
      isRead(request.method)
        ? answerFetch(answer, pathOf(request, prefix), request)
        : new Response(null, { status: 405, headers: { allow: 'GET, HEAD' } }),
  };
}
