import { sameSize, type Size } from '../core/helpers/size.js';
import type { Placements } from './ancestry.js';
import { ChangeTracker } from './change-tracker.js';
import { readLayout } from './measure.js';
import { VIEWPORT_MARGIN_PX, type Tracked } from './watched.js';

/** A picture that an element of the page's own draws. */
interface Drawn {
  readonly base: Size;
  /** For a background: the size at which it is drawn. */
  size?(): Size;
  /** Whether a need calls for a larger file than the one on screen. */
  outgrows(need: Size): boolean;
  sharpen(need: Size): unknown;
}

interface Watch extends Tracked {
  readonly drawn: Drawn;
  told?: Size;
}

const SCROLL_THROTTLE_MS = 200;

const watches = new Set<Watch>();
/** Those that may have changed. Each is measured once it is near the viewport. */
const stale = new Set<Watch>();
let timer: ReturnType<typeof setTimeout> | undefined;

/** An `IntersectionObserver` would work in every frame, which slows the scrolling of a page with many images. */
function isNear({ host }: Watch): boolean {
  const { top, bottom } = host.getBoundingClientRect();
  return bottom > -VIEWPORT_MARGIN_PX && top < innerHeight + VIEWPORT_MARGIN_PX;
}

function measureStale(): void {
  const known: Placements = new Map();
  const near = [...stale].filter(isNear);
  timer = undefined;
  tracker.track(near);
  for (const each of near) {
    const { host, drawn, told } = each;
    const { need, isShown } = readLayout(host, drawn.base, known, drawn.size?.());
    const isWanted = isShown && drawn.outgrows(need) && !(told && sameSize(need, told));
    stale.delete(each);
    if (isWanted && !tracker.settler.hasSettled(each, need, false, known)) continue;
    tracker.settler.forget(each);
    if (isWanted) drawn.sharpen((each.told = need));
  }
}

function measureSoon(each: Watch): void {
  if (watches.has(each)) stale.add(each);
  timer ??= setTimeout(measureStale);
}

const tracker = new ChangeTracker(window, watches, measureSoon);
const resizes = new ResizeObserver((entries) => {
  const resized = new Set(entries.map(({ target }) => target));
  for (const each of watches) if (resized.has(each.host)) measureSoon(each);
});
addEventListener('scroll', () => (timer ??= setTimeout(measureStale, SCROLL_THROTTLE_MS)), true);

/** Has a picture sharpened when its element is near the viewport, has outgrown it and has come to rest. Returns the way to stop. */
export function watchNeed(host: HTMLElement, drawn: Drawn): () => void {
  // The tracker is to tell of every change, wherever the element is.
  const watch = { host, drawn, inViewport: true };
  watches.add(watch);
  resizes.observe(host);
  measureSoon(watch);
  return () => {
    watches.delete(watch);
    stale.delete(watch);
    if (!host.isConnected) resizes.unobserve(host);
  };
}
