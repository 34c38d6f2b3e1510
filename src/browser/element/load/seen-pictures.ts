import { area, type Size } from '../../../core/helpers/size.js';
import { page } from '../../load/page/page.js';
import type { Picture } from '../../load/sources/source.js';

export interface Seen {
  readonly picture: Picture;
  readonly base: Size;
  /** A vector has no size of its own. */
  readonly size: Size;
}

const MAX_PICTURES = 2048;
const MAX_PIXELS = 32_000_000;

/** The pictures that have been on screen, least recent first. As the browser's own list does for `<img>`, it lets a new element paint at once. */
class SeenPictures {
  readonly #seen = new Map<string, Seen>();
  #pixels = 0;

  get(key: string): Seen | undefined {
    return this.#seen.get(key);
  }

  add(key: string, seen: Seen): void {
    this.#delete(key);
    this.#seen.set(key, seen);
    this.#pixels += area(seen.size);
    while (this.#seen.size > MAX_PICTURES || this.#pixels > MAX_PIXELS) this.#delete(this.#seen.keys().next().value!);
  }

  clear(): void {
    this.#seen.clear();
    this.#pixels = 0;
  }

  #delete(key: string): void {
    const seen = this.#seen.get(key);
    if (seen) this.#pixels -= area(seen.size);
    this.#seen.delete(key);
  }
}

export const seenPictures = new SeenPictures();
page.events.addEventListener('cleared', () => seenPictures.clear());

/** A node that paints the same with no wait: the same shapes, another `<img>` if the browser has the file, or else a canvas. */
export function copyOf({ picture, size }: Seen): HTMLElement {
  const original = picture.node as HTMLImageElement;
  const clone = original.cloneNode(true) as HTMLImageElement;
  if (clone.localName === 'data') return clone;
  clone.removeAttribute('decoding');
  if (clone.complete && clone.naturalWidth) return clone;
  // Its request has not started yet, and now never will.
  clone.src = '';
  const canvas = Object.assign(document.createElement('canvas'), { width: size.width, height: size.height });
  canvas.getContext('2d')!.drawImage(original, 0, 0, size.width, size.height);
  canvas.style.cssText = original.style.cssText;
  return canvas;
}
