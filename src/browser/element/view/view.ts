import type { Size } from '../../../core/helpers/size.js';
import type { Fit, Picture } from '../../load/sources/source.js';
import { describe } from './semantics.js';

/** The one node of the shadow tree that is the picture, or holds its place. */
export class View {
  readonly #root: ShadowRoot;
  readonly #internals: ElementInternals;
  #node: HTMLElement = document.createElement('span');

  constructor(root: ShadowRoot, internals: ElementInternals) {
    this.#root = root;
    this.#internals = internals;
    this.#node.setAttribute('part', 'placeholder');
    root.prepend(this.#node);
  }

  get node(): HTMLElement {
    return this.#node;
  }

  /** Brings the picture in line with the host's attributes. */
  describe(): void {
    describe(this.#root.host, this.#internals, this.#node);
  }

  show(node: HTMLElement, part = 'img'): void {
    if (node === this.#node) return;
    node.setAttribute('part', part);
    this.#node.remove();
    this.#node = node;
    this.attach();
    this.describe();
  }

  /** A picture may be remembered after its element has gone, and must not hold on to the element. */
  detach(): void {
    if (this.#node.localName !== 'slot') this.#node.remove();
  }

  attach(): void {
    if (!this.#node.parentNode) this.#root.prepend(this.#node);
  }

  showNothing(part = 'placeholder'): HTMLElement {
    this.show(document.createElement('span'), part);
    return this.#node;
  }

  /** The text takes room only where nothing else gives the element a size. */
  showAlt(isSized: boolean): void {
    this.showNothing('alt').classList.toggle('text', !isSized);
  }

  showPlaceholder(placeholder: string): void {
    const node = this.showNothing();
    if (placeholder.startsWith('#')) node.style.backgroundColor = placeholder;
    // With no network and no worker the decoder may not load, and the box stays blank.
    else import('./thumbhash.js').then(({ paintThumbHash }) => paintThumbHash(node, placeholder)).catch(() => node);
  }

  /**
   * `object-fit: none` and `scale-down` draw a file at its own size. Zooming the picture makes that the base size.
   * Zoom also scales the lengths in `object-position`, so those are scaled back.
   */
  fit({ place }: Picture, base: Size | undefined, fit: Fit): void {
    const node = this.#node as HTMLImageElement;
    const position = fit.kind === 'none' || fit.kind === 'scale-down' ? fit.position : undefined;
    if (place) {
      place(node, fit);
    } else if (base && position) {
      const zoom = base.width / (node.naturalWidth ?? node.width);
      node.style.zoom = String(zoom);
      node.style.objectPosition = position.replace(/[\d.]+px/g, (length) => `${parseFloat(length) / zoom}px`);
    } else if (node.style.zoom) {
      node.style.zoom = '';
      node.style.objectPosition = '';
    }
  }
}
