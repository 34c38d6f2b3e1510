import type { Placements } from './ancestry.js';

/** An element, as the shared observers see it. */
export interface Watched {
  readonly host: HTMLElement;
  inViewport?: boolean;
  /** Close to being scrolled into view inside a scroll container. */
  inLookAhead?: boolean;
  /** Reads the layout, and returns what is to be done once every element has read it. */
  read(known: Placements): (() => void) | undefined;
  /** Asks again for a variant that could not be had. */
  retry(): void;
}

/** How far beyond the viewport an image counts as near. */
export const VIEWPORT_MARGIN = '600px';
