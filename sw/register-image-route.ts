import { registerRoute, Route } from 'workbox-routing';
import { imageRoute, type ImageRouteOptions } from './image-route.js';
import { ALL_READERS } from './readers.js';

/**
 * Answers `?mri=` requests for listed images, and no others. Call it once, at the top level of the worker, and before any route of your
 * own that would match an image.
 */
export function registerImageRoute(options: ImageRouteOptions = {}): void {
  const { matches, answer } = imageRoute(options, ALL_READERS);
  registerRoute(
    new Route(
      ({ event, request }) => matches(event as FetchEvent, request),
      ({ event, request }) => answer(event as FetchEvent, request),
    ),
  );
}
