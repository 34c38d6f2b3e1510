import type { Placements } from './placement.js';

/** An element whose need is followed. */
export interface Tracked {
  readonly host: HTMLElement;
  inViewport?: boolean;
  /** Close to being scrolled into view inside a scroll container. */
  inLookAhead?: boolean;
  /** The page's rules for it, or for what is around it, may have changed. */
  restyled?(): void;
}

/** An `<mri-img>`, as the shared observers see it. */
export interface Watched extends Tracked {
  /** Reads the layout, and returns what is to be done once every element has read it. */
  read(known: Placements): (() => void) | undefined;
  /** Its box has a new size. */
  resized(): void;
  /** Asks again for a variant that could not be had. */
  retry(): void;
}

/** How far beyond the viewport an image counts as near. */
export const VIEWPORT_MARGIN_PX = 600;

export type PageWindow = Window & typeof globalThis;

/** An observer's margin does not reach past a frame's edge, unless the frame's document is its root. */
export const viewportOf = (view: PageWindow): Document | null => (view === window ? null : view.document);

export function isOnScreen(element: Element): boolean {
  const { top, right, bottom, left } = element.getBoundingClientRect();
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView ?? window;
  return right >= 0 && bottom >= 0 && left < innerWidth && top < innerHeight;
}
