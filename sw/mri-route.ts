// Our route alone, for a worker that vite-plugin-pwa generates. When that starts and takes control is its own affair.
import { imageRoute, type ImageRouteOptions } from './image-route.js';

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the Vite plugin. */
declare const MRI_ROUTE_OPTIONS: ImageRouteOptions;

const { matches, answer } = imageRoute(MRI_ROUTE_OPTIONS);
self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET' && matches(event, event.request)) event.respondWith(answer(event, event.request));
});
