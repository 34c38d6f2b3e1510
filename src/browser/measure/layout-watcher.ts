import { memo } from '../../core/helpers/memo.js';
import type { Size } from '../../core/helpers/size.js';
import { afterFirstImages, loadDeferred } from '../load/load-deferred.js';
import type { Placements } from './placement.js';
import type { ElementTracker } from './element-tracker.js';
import { VIEWPORT_MARGIN_PX, viewportOf, type PageWindow, type Watched } from './watched.js';

/** The longest that sized elements wait for their neighbours' sizes. */
const SIZING_PATIENCE_MS = 500;

/** One set of observers and one measuring pass serve every element, so that the layout is computed once. */
export class LayoutWatcher {
  readonly #watched = new Map<Element, Watched>();
  /** Loaded after the first images, unless one of them needs it. */
  #tracker?: ElementTracker;
  #hasWaitedForTracker = false;
  readonly #due = new Set<Watched>();
  readonly #arriving = new Set<Watched>();
  #sizing = 0;
  #patience?: ReturnType<typeof setTimeout>;

  readonly #view: PageWindow;
  readonly #resize: ResizeObserver;
  readonly #viewport: IntersectionObserver;

  constructor(view: PageWindow) {
    this.#view = view;
    this.#resize = new view.ResizeObserver((entries) => {
      for (const { target } of entries) {
        const each = this.#watched.get(target);
        each?.resized();
        this.measureSoon(each);
      }
    });
    const crossed = (entries: IntersectionObserverEntry[]): void => {
      for (const { target, isIntersecting } of entries) {
        const each = this.#watched.get(target);
        if (each) each.inViewport = isIntersecting;
        this.measureSoon(each);
      }
    };
    this.#viewport = new view.IntersectionObserver(crossed, {
      root: viewportOf(view),
      rootMargin: `${VIEWPORT_MARGIN_PX}px`,
    });
    void afterFirstImages().then(() => this.#loadTracker());
  }

  /** Until their sizes are known, elements are points, and far more of them seem to be in view than will be. */
  awaitSize(sizing: Promise<unknown>): void {
    this.#sizing++;
    void sizing.finally(() => {
      this.#sizing--;
      if (!this.#sizing) queueMicrotask(() => this.#observeArrivals());
    });
  }

  watch(each: Watched): void {
    this.unwatch(each);
    this.#watched.set(each.host, each);
    this.#arriving.add(each);
    this.#patience ??= setTimeout(() => this.#observeArrivals(), this.#sizing ? SIZING_PATIENCE_MS : 0);
  }

  unwatch(each: Watched): void {
    if (!this.#watched.delete(each.host)) return;
    each.inViewport = each.inLookAhead = undefined;
    this.#arriving.delete(each);
    this.#resize.unobserve(each.host);
    this.#viewport.unobserve(each.host);
    this.#tracker?.forget(each);
  }

  measureSoon(each: Watched | undefined): void {
    if (!each) return;
    if (!this.#due.size) queueMicrotask(() => this.#pass());
    this.#due.add(each);
  }

  /** Returns whether the element has to wait for the tracker's code, and is then measured again. If that cannot load, nothing waits. */
  awaitTracker(each: Watched): boolean {
    if (!this.#hasWaitedForTracker) void this.#loadTracker().then(() => this.measureSoon(each));
    return !this.#hasWaitedForTracker;
  }

  hasSettled(each: Watched, need: Size, isBlank: boolean, known: Placements): boolean {
    return !this.awaitTracker(each) && (this.#tracker?.settler.hasSettled(each, need, isBlank, known) ?? true);
  }

  stopSettling(each: Watched): void {
    this.#tracker?.settler.forget(each);
  }

  async #loadTracker(): Promise<void> {
    const code = await loadDeferred();
    this.#tracker ??= code && new code.ElementTracker(this.#view, this.#watched, (each) => this.measureSoon(each));
    this.#hasWaitedForTracker = true;
  }

  #observeArrivals(): void {
    clearTimeout(this.#patience);
    this.#patience = undefined;
    for (const { host } of this.#arriving) {
      this.#resize.observe(host);
      this.#viewport.observe(host);
    }
    this.#arriving.clear();
  }

  #pass(): void {
    const due = [...this.#due];
    const known: Placements = new Map();
    this.#due.clear();
    const writes = due.map((each) => {
      try {
        return each.read(known);
      } catch (error) {
        // A page's own size policy may throw, which must not cost the other images.
        reportError(error);
        return undefined;
      }
    });
    this.#tracker?.track(due);
    for (const write of writes) write?.();
  }
}

const watchers = new WeakMap<Document, LayoutWatcher>();

/** Each window has observers of its own. */
export function layoutWatcher(element: Element): LayoutWatcher {
  const view = element.ownerDocument.defaultView ?? window;
  return memo(watchers, view.document, () => new LayoutWatcher(view));
}
