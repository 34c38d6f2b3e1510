import { MriError } from '../src/core/mri-error.js';
import type { Scripts } from '../src/core/protocol/protocol.js';
import { callerOf, type Caller } from './caller.js';
import { DEFAULT_MAX_BYTES, DEFAULT_TIMEOUT_MS } from './defaults.js';
import { answerRequest, isOurs } from './images/answer-request.js';
import { cancellable } from './images/cancellations.js';
import { ImageServer } from './images/image-server.js';
import { imageOperations } from './images/operations.js';
import { RecentAnswers } from './images/recent-answers.js';
import { TileServer } from './images/tile-server.js';
import { checkEarlierVariants } from './earlier-releases/unchecked-variants.js';
import { listen } from './listen.js';
import { keepScripts } from './pages/keep-scripts.js';
import type { Route } from './route.js';
import { clearPages } from './pages/page-caches.js';

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the Vite plugin. */
declare const MRI_SCRIPTS: Scripts | undefined;

export interface ImageRouteOptions {
  /** Manifest URLs, relative to the worker. Pages name their own as well. */
  manifests?: readonly string[];
  /** The cache's budget. Pinned variants count towards it, but are never evicted. 50 MB by default. */
  maxBytes?: number;
  /** Milliseconds to wait for the network when another variant is stored. 3000 by default. */
  timeout?: number;
  /** Also stores responses that are private to a user. They are shown from storage only with no network at all. */
  keepPrivate?: boolean;
}

interface ImageRoute extends Route {
  /** The lazy modules that pages need for its manifests. */
  modulesNeeded(): Promise<string[]>;
}

/** Starts answering the pages' messages, and returns the route for their requests. */
export function imageRoute({
  manifests = [],
  maxBytes = DEFAULT_MAX_BYTES,
  timeout = DEFAULT_TIMEOUT_MS,
  keepPrivate = false,
}: ImageRouteOptions): ImageRoute {
  if (!(maxBytes >= 0 && timeout > 0 && Array.isArray(manifests))) {
    throw new MriError(
      'bad-option',
      '"maxBytes" and "timeout" must be numbers above zero, and "manifests" a list of URLs.',
    );
  }
  const ownManifests = manifests.map((url: string) => new URL(url, location.href).href);
  const server = new ImageServer({ timeout, keepPrivate });
  server.cache.maxBytes = maxBytes;
  const answers = new RecentAnswers();
  const tiles = new TileServer(server);
  const learnOwn = (caller: Caller): Promise<unknown> =>
    Promise.allSettled(ownManifests.map((url) => server.manifests.learn(url, caller)));

  self.addEventListener('activate', () => {
    // The worker before this one went on storing files while this one installed.
    server.cache.database.reconnect();
    void Promise.allSettled([checkEarlierVariants(server.cache)]);
    // Not waited for: every navigation would wait with it, for as long as the manifest's host is silent.
    void learnOwn({ clientId: '', pageNumber: 0, background: (work) => void Promise.allSettled([work]) });
  });
  listen(imageOperations(server, answers, clearPages));
  return {
    modulesNeeded: () => server.manifests.modulesNeeded(),
    matches(event, request) {
      if (!new URL(request.url).searchParams.has('mri')) return false;
      // A page with no element has no other way to start a revalidation, and its image may be new to the manifest.
      const caller = callerOf(event, event.clientId);
      caller.background(learnOwn(caller));
      return isOurs(server, request, ownManifests);
    },
    answer: (event, request) =>
      cancellable(request.url, callerOf(event, event.clientId, request), (caller) =>
        answerRequest(server, answers, tiles, request, caller).catch(() => Response.error()),
      ),
  };
}

/** For an app's worker. In a Vite app it also keeps our lazy chunks, which the precache leaves out. */
export function appRoutes(options: ImageRouteOptions): Route[] {
  const images = imageRoute(options);
  return typeof MRI_SCRIPTS === 'object' ? [images, keepScripts(MRI_SCRIPTS, images.modulesNeeded)] : [images];
}
