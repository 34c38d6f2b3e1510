import { describe } from './semantics.js';

/** The shadow tree, with its one node that is the picture or holds its place. */
export class View {
  readonly root: ShadowRoot;
  readonly internals: ElementInternals;
  readonly #shown: (node: HTMLElement) => void;
  #node: HTMLElement = document.createElement('span');

  constructor(root: ShadowRoot, internals: ElementInternals, shown: (node: HTMLElement) => void) {
    this.root = root;
    this.internals = internals;
    this.#shown = shown;
    this.#node.setAttribute('part', 'placeholder');
  }

  get node(): HTMLElement {
    return this.#node;
  }

  /** Brings the picture in line with the host's attributes. */
  describe(): void {
    describe(this.root.host, this.internals, this.#node);
  }

  show(node: HTMLElement, part = 'img'): void {
    if (node === this.#node) return;
    node.setAttribute('part', part);
    this.#node.remove();
    this.#node = node;
    this.attach();
    this.describe();
    this.#shown(node);
  }

  /** A picture may be remembered after its element has gone, and must not hold on to the element. */
  detach(): void {
    if (this.#node.localName !== 'slot') this.#node.remove();
  }

  attach(): void {
    if (!this.#node.parentNode) this.root.prepend(this.#node);
  }

  showNothing(part = 'placeholder'): HTMLElement {
    this.show(document.createElement('span'), part);
    return this.#node;
  }

  /** The text takes room only where nothing else gives the element a size. */
  showAlt(isSized: boolean): void {
    this.showNothing('alt').classList.toggle('text', !isSized);
  }
}
