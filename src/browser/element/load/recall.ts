import type { Variant } from '../../../core/manifest/manifest.js';
import { sameVariant } from '../../../core/selection/resolve.js';
import type { Size } from '../../../core/helpers/size.js';
import type { Picture } from '../../load/sources/source.js';
import { flushBoxes } from '../box/fit-boxes.js';
import { copyOf, type Seen } from './seen-pictures.js';

const waiting = new Map<Element, () => void>();

function isOnScreen(element: Element): boolean {
  const { top, right, bottom, left, width } = element.getBoundingClientRect();
  return width > 0 && right > 0 && bottom > 0 && left < innerWidth && top < innerHeight;
}

/** One layout serves all that were created together. An observer would tell only after the first frame. */
function flush(): void {
  flushBoxes();
  const due = [...waiting].filter(([element]) => isOnScreen(element));
  waiting.clear();
  for (const [, work] of due) work();
}

/** What another element showed for the same image, so that a new one has a size and a picture in its first frame. */
export class Recall {
  readonly #seen: Seen;
  #copy?: Picture;

  constructor(seen: Seen) {
    this.#seen = seen;
  }

  get base(): Size {
    return this.#seen.base;
  }

  get isShown(): boolean {
    return !!this.#copy;
  }

  /** Calls `show` before the next frame, if the host is on screen and the picture is still wanted then. */
  offer(host: Element, isWanted: () => boolean, show: (node: HTMLElement) => void): void {
    if (!waiting.size) queueMicrotask(flush);
    waiting.set(host, () => {
      if (!isWanted() || this.#seen.picture.suits?.(host) === false) return;
      this.#copy = { ...this.#seen.picture, node: copyOf(this.#seen) };
      show(this.#copy.node);
    });
  }

  /** The copy needs no load after it if it is a true copy of the very variant wanted, and is still in place. */
  pictureOf(variant: Variant): Picture | undefined {
    const copy = this.#copy;
    return copy?.node.parentNode && copy.node.localName !== 'canvas' && sameVariant(variant, copy.variant)
      ? copy
      : undefined;
  }
}
