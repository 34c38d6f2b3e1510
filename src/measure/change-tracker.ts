import { memo } from '../core/helpers/memo.js';
import { page } from '../delivery/page/page.js';
import { parentOf } from './ancestry.js';
import { LookAhead } from './look-ahead.js';
import { Settler } from './settler.js';
import type { PageWindow, Watched } from './watched.js';

/** After these, a selector or an animation may have changed a transform with no change to any attribute. */
const EVENTS = [
  'transitionend',
  'transitioncancel',
  'animationend',
  'animationcancel',
  'toggle',
  'pointerover',
  'pointerout',
  'focusin',
];
const THROTTLE_MS = 50;
/** What changed while this code was loading is looked for once, when the first pictures have had their turn. */
const CATCH_UP_MS = 200;

/** A test of whether an element is one of these, or inside one. */
function isWithin(roots: ReadonlySet<Node>): (element: Element | undefined) => boolean {
  const known = new Map<Element, boolean>();
  const test = (element: Element | undefined): boolean =>
    !!element && memo(known, element, () => roots.has(element) || test(parentOf(element)));
  return test;
}

/** Hears of everything but a resize that can change what an image needs. All of it is pushed: nothing polls. */
export class ChangeTracker {
  readonly settler: Settler;
  readonly #document: Document;
  readonly #watched: ReadonlyMap<Element, Watched>;
  readonly #measure: (each: Watched) => void;
  readonly #lookAhead: LookAhead;
  /** Images and their ancestors. A change to any other element is ignored. */
  readonly #relevant = new WeakSet<Node>();
  readonly #roots = new WeakSet<Node>();
  readonly #changed = new Set<Node>();
  /** Those of them that rules may now match differently for good. A hover or a focus is followed by size alone. */
  readonly #restyled = new Set<Node>();

  readonly #mutations = new MutationObserver((records) => {
    for (const { target } of records) this.#restyle(target);
  });

  constructor(view: PageWindow, watched: ReadonlyMap<Element, Watched>, measure: (each: Watched) => void) {
    this.#watched = watched;
    this.#measure = measure;
    this.#document = view.document;
    this.#lookAhead = new LookAhead(view, watched, measure);
    this.settler = new Settler(measure, (element) => this.#change(element));
    const everything = (): void => this.#change(view.document.documentElement);
    const restyleAll = (): void => this.#restyle(view.document.documentElement);
    const retry = (): void => watched.forEach((each) => each.retry());
    const watchScale = (): void => {
      const query = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
      for (const listener of [watchScale, everything]) query.addEventListener('change', listener, { once: true });
    };

    this.track([...watched.values()]);
    watchScale();
    view.setTimeout(everything, CATCH_UP_MS);
    for (const type of ['resize', 'hashchange']) view.addEventListener(type, restyleAll);
    for (const type of ['resize', 'scroll']) view.visualViewport?.addEventListener(type, everything);
    // Style sheets come late, and go.
    if (view.document.head) new MutationObserver(restyleAll).observe(view.document.head, { childList: true });
    const loaded = ({ target }: Event): void => {
      if ((target as Element).localName === 'link') restyleAll();
    };
    view.document.addEventListener('load', loaded, true);

    // These outlive a frame, and must not keep it alive.
    const whileOpen = new AbortController();
    const { signal } = whileOpen;
    if (view !== window) {
      view.addEventListener('pagehide', ({ persisted }) => {
        if (!persisted) whileOpen.abort();
      });
    }
    (navigator as { connection?: EventTarget }).connection?.addEventListener('change', everything, { signal });
    page.events.addEventListener('settings', everything, { signal });
    page.events.addEventListener('linked', retry, { signal });
    addEventListener('online', retry, { signal });
  }

  track(all: Watched[]): void {
    const scrollers = new Map<Element, Element | null>();
    const seen = new Set<Element>();
    for (const { host, inViewport } of all) {
      if (!this.#watched.has(host)) continue;
      if (!inViewport) this.#lookAhead.add(host, scrollers);
      for (let node: Element | undefined = host; node && !seen.has(node); node = parentOf(node)) {
        seen.add(node);
        this.#relevant.add(node);
        this.#listenTo(node.getRootNode());
      }
    }
  }

  forget(each: Watched): void {
    this.#lookAhead.remove(each.host);
    this.settler.forget(each);
  }

  /** Neither mutation records nor these events leave a shadow root, so each root is heard separately. */
  #listenTo(root: Node): void {
    if (this.#roots.has(root)) return;
    this.#roots.add(root);
    this.#mutations.observe(root, { attributes: true, subtree: true });
    const options = { capture: true, passive: true };
    for (const type of EVENTS) root.addEventListener(type, ({ target }) => this.#change(target as Node), options);
    // A checked box restyles its siblings.
    root.addEventListener('change', () => this.#restyle(this.#document.documentElement), options);
  }

  #change(node: Node): void {
    if (!this.#relevant.has(node)) return;
    if (!this.#changed.size) setTimeout(() => this.#measureChanged(), THROTTLE_MS);
    this.#changed.add(node);
  }

  #restyle(node: Node): void {
    if (this.#relevant.has(node)) this.#restyled.add(node);
    this.#change(node);
  }

  #measureChanged(): void {
    const [isChanged, isRestyled] = [isWithin(this.#changed), isWithin(this.#restyled)];
    for (const each of this.#watched.values()) {
      if (this.#restyled.size && isRestyled(each.host)) each.restyled();
      if ((each.inViewport || each.inLookAhead) && isChanged(each.host)) this.#measure(each);
    }
    this.#changed.clear();
    this.#restyled.clear();
  }
}
