// For a worker that vite-plugin-pwa generates. When that starts and takes control is its own affair.
import { appRoutes, type ImageRouteOptions } from './image-route.js';

declare const self: ServiceWorkerGlobalScope;
/** Filled in by the Vite plugin. */
declare const MRI_ROUTE_OPTIONS: ImageRouteOptions;

const routes = appRoutes(MRI_ROUTE_OPTIONS);

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const route = request.method === 'GET' && routes.find(({ matches }) => matches(event, request));
  if (route) event.respondWith(route.answer(event, request));
});
