import { memo } from '../../core/helpers/memo.js';
import { parentOf } from './parent-of.js';
import { Settler } from './settler.js';
import type { PageWindow, Tracked } from './watched.js';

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

/** A test of whether an element is one of these, or inside one. */
function isWithin(roots: ReadonlySet<Node>): (element: Element | undefined) => boolean {
  const known = new Map<Element, boolean>();
  const test = (element: Element | undefined): boolean =>
    !!element && memo(known, element, () => roots.has(element) || test(parentOf(element)));
  return test;
}

/** Hears of everything but a resize that can change what an image needs. All of it is pushed: nothing polls. */
export class ChangeTracker<T extends Tracked> {
  readonly settler: Settler<T>;
  readonly #document: Document;
  readonly #watched: { values(): Iterable<T> };
  readonly #measure: (each: T) => void;
  /** Images and their ancestors. A change to any other element is ignored. */
  readonly #relevant = new WeakSet<Node>();
  readonly #roots = new WeakSet<Node>();
  readonly #changed = new Set<Node>();
  /** Those of them that are restyled permanently, unlike on hover or focus, where only their size is followed. */
  readonly #restyled = new Set<Node>();

  readonly #mutations = new MutationObserver((records) => {
    for (const { target } of records) this.#restyle(target);
  });

  constructor(view: PageWindow, watched: { values(): Iterable<T> }, measure: (each: T) => void) {
    this.#watched = watched;
    this.#measure = measure;
    this.#document = view.document;
    this.settler = new Settler(measure, (element) => this.change(element));
    const everything = (): void => this.change(view.document.documentElement);
    const restyleAll = (): void => this.#restyle(view.document.documentElement);
    const watchScale = (): void => {
      const query = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
      for (const listener of [watchScale, everything]) query.addEventListener('change', listener, { once: true });
    };

    watchScale();
    for (const type of ['resize', 'hashchange']) view.addEventListener(type, restyleAll);
    for (const type of ['resize', 'scroll']) view.visualViewport?.addEventListener(type, everything);
    // Style sheets come late, and go.
    if (view.document.head) new MutationObserver(restyleAll).observe(view.document.head, { childList: true });
    const loaded = ({ target }: Event): void => {
      if ((target as Element).localName === 'link') restyleAll();
    };
    view.document.addEventListener('load', loaded, true);
  }

  track(all: T[]): void {
    const seen = new Set<Element>();
    for (const { host } of all) {
      for (let node: Element | undefined = host; node && !seen.has(node); node = parentOf(node)) {
        seen.add(node);
        this.#relevant.add(node);
        this.#listenTo(node.getRootNode());
      }
    }
  }

  /** Neither mutation records nor these events leave a shadow root, so each root is heard separately. */
  #listenTo(root: Node): void {
    if (this.#roots.has(root)) return;
    this.#roots.add(root);
    this.#mutations.observe(root, { attributes: true, subtree: true });
    const options = { capture: true, passive: true };
    for (const type of EVENTS) root.addEventListener(type, ({ target }) => this.change(target as Node), options);
    // A checked box restyles its siblings.
    root.addEventListener('change', () => this.#restyle(this.#document.documentElement), options);
  }

  protected change(node: Node): void {
    if (!this.#relevant.has(node)) return;
    if (!this.#changed.size) setTimeout(() => this.#measureChanged(), THROTTLE_MS);
    this.#changed.add(node);
  }

  #restyle(node: Node): void {
    if (this.#relevant.has(node)) this.#restyled.add(node);
    this.change(node);
  }

  #measureChanged(): void {
    const [isChanged, isRestyled] = [isWithin(this.#changed), isWithin(this.#restyled)];
    for (const each of this.#watched.values()) {
      if (this.#restyled.size && isRestyled(each.host)) each.restyled?.();
      if ((each.inViewport || each.inLookAhead) && isChanged(each.host)) this.#measure(each);
    }
    this.#changed.clear();
    this.#restyled.clear();
  }
}
