import { registerRoute, Route } from 'workbox-routing';
import { MriError } from '../src/core/mri-error.js';
import { callerOf, type Caller } from './caller.js';
import { answerRequest } from './images/answer-request.js';
import { ImageServer } from './images/image-server.js';
import { imageOperations, listen } from './images/operations.js';

declare const self: ServiceWorkerGlobalScope;

export const DEFAULT_TIMEOUT_MS = 3000;

export interface ImageRouteOptions {
  /** Manifest URLs, relative to the worker. Pages name their own as well. */
  manifests?: readonly string[];
  /** The cache's budget. Pinned variants count towards it, but are never evicted. 50 MB by default. */
  maxBytes?: number;
  /** Milliseconds to wait for the network when another variant is stored. 3000 by default. */
  timeout?: number;
}

/**
 * Answers `?mri=` requests, and no others. Call it once, at the top level of the worker, and before any route of your
 * own that would match an image.
 */
export function registerImageRoute({
  manifests = [],
  maxBytes = 50_000_000,
  timeout = DEFAULT_TIMEOUT_MS,
}: ImageRouteOptions = {}): void {
  if (!(maxBytes >= 0 && timeout > 0 && Array.isArray(manifests))) {
    throw new MriError(
      'bad-option',
      '"maxBytes" and "timeout" must be numbers above zero, and "manifests" a list of URLs.',
    );
  }
  const server = new ImageServer({ name: `mri-img ${self.registration.scope}`, maxBytes, timeout });
  const learnOwn = (caller: Caller): Promise<unknown> =>
    Promise.allSettled(
      manifests.map((url: string) => server.manifests.learn(new URL(url, location.href).href, caller)),
    );

  self.addEventListener('activate', (event) => event.waitUntil(learnOwn(callerOf(event, ''))));
  listen(imageOperations(server));
  registerRoute(
    new Route(
      ({ url }) => url.searchParams.has('mri'),
      ({ event, request }) => {
        const caller = callerOf(event, (event as FetchEvent).clientId, request);
        caller.background(learnOwn(caller));
        return answerRequest(server, request, caller);
      },
    ),
  );
}
