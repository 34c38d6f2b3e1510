import { withoutLogin } from '../page/page-document.js';

/** `Last-Modified` counts whole seconds. */
const CLOCK_SLACK_MS = 1000;

/** A script may have changed `location` since. */
export const loadedFrom = (): string =>
  withoutLogin(performance.getEntriesByType('navigation')[0]?.name ?? location.href);

/** A page cannot read its own headers, but for this one. It is the present time where the server sent none. */
export const isStaticPage = (): boolean => Date.parse(document.lastModified) < performance.timeOrigin - CLOCK_SLACK_MS;

export function watchRoutes(changed: () => void): void {
  const { navigation } = globalThis as { navigation?: EventTarget };
  if (navigation) return navigation.addEventListener('currententrychange', changed);
  // Without the Navigation API these two calls leave no trace.
  for (const name of ['pushState', 'replaceState'] as const) {
    const original = history[name];
    history[name] = (...args): void => {
      original.apply(history, args);
      changed();
    };
  }
  addEventListener('popstate', changed);
}
