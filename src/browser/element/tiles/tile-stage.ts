import type { Rect } from '../../../core/helpers/rect.js';
import type { Size } from '../../../core/helpers/size.js';

/** It takes no room, and nothing in it is positioned, so it needs nothing of the host's styles. */
const ANCHOR =
  'display:block;width:0;height:0;direction:ltr;writing-mode:horizontal-tb;border-radius:inherit;pointer-events:none';
const CLIP = 'display:block;contain:strict;border-radius:inherit';
/** A layer of its own stays sharp inside an ancestor that has `will-change`. */
const CANVAS = 'display:block;transform-origin:0 0;will-change:transform';

const styled = (document: Document, cssText: string): HTMLElement => {
  const node = document.createElement('div');
  node.style.cssText = cssText;
  return node;
};

/** The anchor follows the picture in the flow, so it is at the corner where the next line would start. */
function cornerOf(host: Element, { width, height }: Size): [x: number, y: number] {
  const { writingMode, direction } = getComputedStyle(host);
  const isReversed = (direction === 'rtl') !== (writingMode === 'sideways-lr');
  if (writingMode.startsWith('horizontal')) return [isReversed ? width : 0, height];
  return [writingMode.endsWith('lr') ? width : 0, isReversed ? height : 0];
}

/** Holds a canvas over the picture in an element's shadow tree. */
export class TileStage {
  readonly #host: Element;
  readonly #anchor: HTMLElement;
  readonly #clip: HTMLElement;
  #cutOut?: HTMLElement;

  constructor(host: Element) {
    this.#host = host;
    this.#anchor = Object.assign(styled(host.ownerDocument, ANCHOR), { ariaHidden: 'true' });
    this.#clip = this.#anchor.appendChild(styled(host.ownerDocument, CLIP));
  }

  /** `place` is in the content box. Layout rounds lengths, which a zoom would magnify, so it is set by a transform. */
  show(canvas: HTMLCanvasElement, place: Rect, box: Size, picture: HTMLElement): void {
    const [x, y] = cornerOf(this.#host, box);
    const { filter } = picture.style;
    Object.assign(this.#clip.style, {
      width: box.width + 'px',
      height: box.height + 'px',
      translate: `${-x}px ${-y}px`,
      filter,
    });
    const matrix = [place.width / canvas.width, 0, 0, place.height / canvas.height, place.x, place.y];
    canvas.style.cssText = `${CANVAS};transform:matrix(${matrix.join()})`;
    if (canvas.parentNode !== this.#clip) this.#clip.replaceChildren(canvas);
    if (!this.#anchor.parentNode) this.#host.shadowRoot!.append(this.#anchor);
  }

  /** For transparent tiles, which the blurred picture must not show through. */
  cutOut(picture: HTMLElement, { x, y, width, height }: Rect): void {
    const hole = [
      [x, y],
      [x + width, y],
      [x + width, y + height],
      [x, y + height],
      [x, y],
    ].map((point) => point.join('px ') + 'px');
    picture.style.clipPath = `polygon(evenodd,0 0,100% 0,100% 100%,0 100%,0 0,${hole.join()})`;
    this.#cutOut = picture;
  }

  hide(): void {
    this.#anchor.remove();
    this.#cutOut?.style.removeProperty('clip-path');
    this.#cutOut = undefined;
  }
}
