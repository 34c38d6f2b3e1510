import type { Size } from '../../core/size.js';
import { sizeSheet } from './size-sheet.js';
import { styles } from './styles.js';

/** The shadow tree: a sizer, and one node that is the picture, or holds its place. */
export class View {
  readonly #root: ShadowRoot;
  #node: HTMLElement;
  #sheet?: CSSStyleSheet;
  #alt: string | null = null;

  constructor(root: ShadowRoot) {
    this.#root = root;
    const sizer = document.createElement('canvas');
    sizer.id = 'size';
    root.append((this.#node = document.createElement('span')), sizer);
    this.#node.part = 'placeholder';
  }

  get node(): HTMLElement {
    return this.#node;
  }

  layOut(base: Size | undefined, width: string, height: string): void {
    const sheet = sizeSheet(base, width, height);
    if (sheet !== this.#sheet) this.#root.adoptedStyleSheets = [styles.styleSheet!, (this.#sheet = sheet)];
  }

  /** `null` leaves the image with no name, so that checkers report it. */
  name(alt: string | null): void {
    const node = this.#node;
    const set = (name: string, value: string | null): void =>
      value === null ? node.removeAttribute(name) : node.setAttribute(name, value);
    this.#alt = alt;
    if (node instanceof HTMLImageElement) return set('alt', alt);
    if (node instanceof HTMLSlotElement) return;
    set('role', alt === '' ? null : 'img');
    set('aria-label', alt || null);
    if (node.part.contains('alt')) node.textContent = alt;
  }

  show(node: HTMLElement, part = 'img'): void {
    if (node === this.#node) return;
    node.setAttribute('part', part);
    this.#node.replaceWith(node);
    this.#node = node;
    this.name(this.#alt);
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
  fit(base: Size | undefined, position: string | undefined): void {
    const node = this.#node as HTMLImageElement;
    if (base && position) {
      const zoom = base.width / (node.naturalWidth ?? node.width);
      node.style.zoom = String(zoom);
      node.style.objectPosition = position.replace(/[\d.]+px/g, (length) => `${parseFloat(length) / zoom}px`);
    } else if (node.style.zoom) {
      node.style.zoom = '';
      node.style.objectPosition = '';
    }
  }
}
