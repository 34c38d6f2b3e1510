import { sameSize, type Size } from '../../core/helpers/size.js';
import type { Placements } from '../measure/placement.js';
import { readNeed } from '../measure/measure.js';
import { VIEWPORT_MARGIN_PX } from '../measure/watched.js';

/** A picture that an element of the page's own draws. */
interface Drawn {
  readonly host: HTMLElement;
  readonly base: Size;
  /** For a background: the size at which it is drawn. */
  size?(): Size;
  /** Whether a need calls for a larger file than the one on screen. */
  outgrows(need: Size): unknown;
  sharpen(need: Size): unknown;
}

/** After these, a picture may be near or larger with no change to any attribute. */
export const UI_EVENTS = 'scroll resize transitionend animationend toggle change pointerover focusin'.split(' ');

const CHECK_MS = 200;
/** A size that never comes to rest is taken as it is after this many checks. */
const MAX_CHECKS = 10;

/** With the need that each had at the last check, and for how many checks that has been too large for its file. */
const watches = new Map<Drawn, { need?: Size; checks: number }>();
let timer: ReturnType<typeof setTimeout> | undefined;

/** Call it after anything that may change a layout. While the page scrolls, the check is put off. */
export function checkNeedsSoon(cause?: unknown): void {
  if (timer && (cause as Event | undefined)?.target !== document) return;
  clearTimeout(timer);
  timer = setTimeout(checkNeeds, CHECK_MS);
}

const resizes = new ResizeObserver(checkNeedsSoon);

/** Observers work in every frame, which slows the scrolling of a page with many images. So only those near by have one. */
function isNear(host: Element): boolean {
  const { top, bottom } = host.getBoundingClientRect();
  const near = bottom > -VIEWPORT_MARGIN_PX && top < innerHeight + VIEWPORT_MARGIN_PX;
  if (near) resizes.observe(host);
  else resizes.unobserve(host);
  return near;
}

function checkNeeds(): void {
  const known: Placements = new Map();
  timer = undefined;
  for (const [drawn, last] of watches) {
    const { need, isShown } = isNear(drawn.host) ? readNeed(drawn.host, drawn.base, known, drawn.size?.()) : {};
    const isAtRest = need && last.need && sameSize(need, last.need);
    last.need = isShown ? need : undefined;
    if (!isShown || !drawn.outgrows(need!)) last.checks = 0;
    // It has been asked for already.
    else if (isAtRest && !last.checks) continue;
    else if (isAtRest || ++last.checks > MAX_CHECKS) {
      last.checks = 0;
      drawn.sharpen(need!);
    } else checkNeedsSoon();
  }
}

/** Has a picture sharpened when its element is near the viewport, has outgrown it and has come to rest. Returns the way to stop. */
export function watchNeed(drawn: Drawn): () => void {
  watches.set(drawn, { checks: 0 });
  checkNeedsSoon();
  return () => {
    watches.delete(drawn);
    resizes.unobserve(drawn.host);
  };
}
