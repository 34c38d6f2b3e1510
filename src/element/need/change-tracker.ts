import { memo } from '../../core/memo.js';
import { page } from '../../delivery/page/page.js';
import { parentOf } from './ancestry.js';
import { LookAhead } from './look-ahead.js';
import { Settler } from './settler.js';
import type { Watched } from './watched.js';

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

/** Hears of everything but a resize that can change what an image needs. All of it is pushed: nothing polls. */
export class ChangeTracker {
  readonly settler: Settler;
  readonly #watched: ReadonlyMap<Element, Watched>;
  readonly #measure: (each: Watched) => void;
  readonly #lookAhead: LookAhead;
  /** Images and their ancestors. A change to any other element is ignored. */
  readonly #relevant = new WeakSet<Node>();
  readonly #roots = new WeakSet<Node>();
  readonly #changed = new Set<Node>();

  readonly #mutations = new MutationObserver((records) => {
    for (const { target } of records) this.#change(target);
  });

  constructor(watched: ReadonlyMap<Element, Watched>, measure: (each: Watched) => void) {
    this.#watched = watched;
    this.#measure = measure;
    this.#lookAhead = new LookAhead(watched, measure);
    this.settler = new Settler(measure, (element) => this.#change(element));
    const everything = (): void => this.#change(document.documentElement);
    const retry = (): void => watched.forEach((each) => each.retry());
    const watchScale = (): void => {
      matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', watchScale, { once: true });
      everything();
    };

    this.track([...watched.values()]);
    watchScale();
    for (const type of ['resize', 'hashchange']) addEventListener(type, everything);
    for (const type of ['resize', 'scroll']) visualViewport?.addEventListener(type, everything);
    (navigator as { connection?: EventTarget }).connection?.addEventListener('change', everything);
    page.events.addEventListener('settings', everything);
    page.events.addEventListener('linked', retry);
    addEventListener('online', retry);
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
    root.addEventListener('change', () => this.#change(document.documentElement), options);
  }

  #change(node: Node): void {
    if (!this.#relevant.has(node)) return;
    if (!this.#changed.size) setTimeout(() => this.#measureChanged(), THROTTLE_MS);
    this.#changed.add(node);
  }

  #measureChanged(): void {
    const known = new Map<Element, boolean>();
    const isAffected = (node: Element | undefined): boolean =>
      !!node && memo(known, node, () => this.#changed.has(node) || isAffected(parentOf(node)));
    for (const each of this.#watched.values()) {
      if ((each.inViewport || each.inLookAhead) && isAffected(each.host)) this.#measure(each);
    }
    this.#changed.clear();
  }
}
