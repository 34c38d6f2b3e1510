import { addRoute } from './add-route.js';
import { appRoutes, type ImageRouteOptions } from './image-route.js';

/**
 * Answers `?mri=` requests for listed images, and no others. Call it once, at the top level of the worker, and before any route of your
 * own that would match an image.
 */
export function registerImageRoute(options: ImageRouteOptions = {}): void {
  appRoutes(options).forEach(addRoute);
}
