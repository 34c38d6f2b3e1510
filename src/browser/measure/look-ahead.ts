import { memo } from '../../core/helpers/memo.js';
import { parentOf } from './parent-of.js';
import { VIEWPORT_MARGIN_PX, viewportOf, type PageWindow, type Watched } from './watched.js';

/** Under one container's length, so that a slider fetches its next slide and no more. */
const CONTAINER_MARGIN = '75%';

interface Scroller {
  /** Watches what is inside. */
  readonly observer: IntersectionObserver;
  /** Images and inner scrollers, and whether each is within the margin. */
  readonly members: Map<Element, boolean>;
  readonly outer: Element | null;
}

/**
 * A scroll container clips what the viewport's margin would reach, so each gets an observer of its own. An image is
 * near when it is near its container's edge, and that container is near in turn. `scrollMargin` would also reach into
 * `overflow: hidden`, where a carousel keeps the slides that it may never show.
 */
export class LookAhead {
  /** The key `null` is the viewport. */
  readonly #scrollers = new Map<Element | null, Scroller>();
  readonly #homes = new Map<Element, Element>();
  readonly #view: PageWindow;
  readonly #watched: ReadonlyMap<Element, Watched>;
  readonly #changed: (each: Watched) => void;

  constructor(view: PageWindow, watched: ReadonlyMap<Element, Watched>, changed: (each: Watched) => void) {
    this.#view = view;
    this.#watched = watched;
    this.#changed = changed;
  }

  /** `known` holds each ancestor's scroller, for the length of one pass. */
  add(host: Element, known: Map<Element, Element | null>): void {
    const home = this.#scrollerAround(host, known);
    if (home === (this.#homes.get(host) ?? null)) return;
    this.remove(host);
    if (!home) return;
    this.#homes.set(host, home);
    this.#join(host, home, known);
  }

  remove(host: Element): void {
    const home = this.#homes.get(host);
    if (home) this.#leave(host, home);
    this.#homes.delete(host);
  }

  #scrollerAround(element: Element, known: Map<Element, Element | null>): Element | null {
    const parent = parentOf(element);
    const { document } = this.#view;
    if (!parent || parent === document.documentElement) return null;
    return memo(known, parent, () => {
      // The body's overflow passes to the viewport unless the root has its own.
      const passesOn = parent === document.body && getComputedStyle(document.documentElement).overflow === 'visible';
      const { overflowX, overflowY } = getComputedStyle(parent);
      return !passesOn && /auto|scroll/.test(overflowX + overflowY) ? parent : this.#scrollerAround(parent, known);
    });
  }

  #join(member: Element, root: Element | null, known: Map<Element, Element | null>): void {
    const { observer, members } = memo(this.#scrollers, root, (): Scroller => {
      const outer = root && this.#scrollerAround(root, known);
      if (root) this.#join(root, outer, known);
      const crossed = (entries: IntersectionObserverEntry[]): void => {
        for (const { target, isIntersecting } of entries) {
          if (!members.has(target)) continue;
          members.set(target, isIntersecting);
          this.#update(target, isIntersecting && this.#isNear(root));
        }
      };
      const rootMargin = root ? CONTAINER_MARGIN : `${VIEWPORT_MARGIN_PX}px`;
      const observer = new this.#view.IntersectionObserver(crossed, {
        root: root ?? viewportOf(this.#view),
        rootMargin,
      });
      return { observer, members: new Map(), outer };
    });
    members.set(member, false);
    observer.observe(member);
  }

  #leave(member: Element, root: Element | null): void {
    const { observer, members, outer } = this.#scrollers.get(root)!;
    observer.unobserve(member);
    members.delete(member);
    if (members.size) return;
    this.#scrollers.delete(root);
    if (root) this.#leave(root, outer);
  }

  #isNear(root: Element | null): boolean {
    if (!root) return true;
    const outer = this.#scrollers.get(root)?.outer ?? null;
    return !!this.#scrollers.get(outer)?.members.get(root) && this.#isNear(outer);
  }

  #update(element: Element, isNear: boolean): void {
    const each = this.#watched.get(element);
    if (each && isNear !== !!each.inLookAhead) {
      each.inLookAhead = isNear;
      this.#changed(each);
    }
    for (const [member, within] of this.#scrollers.get(element)?.members ?? []) this.#update(member, isNear && within);
  }
}
