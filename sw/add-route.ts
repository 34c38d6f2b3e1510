import { registerRoute, Route as WorkboxRoute } from 'workbox-routing';
import type { Route } from './route.js';

/** Gives a route to Workbox's router, after those that it has. */
export function addRoute({ matches, answer }: Route): void {
  registerRoute(
    new WorkboxRoute(
      ({ event, request }) => matches(event as FetchEvent, request),
      ({ event, request }) => answer(event as FetchEvent, request),
    ),
  );
}
