import { delay } from '../../../core/helpers/delay.js';
import { afterPaint } from './after-paint.js';
import { pageWide } from './page.js';

/** The longest wait for a first image to start, and for all that have started to end. */
const START_MS = 1000;
const END_MS = 3000;

/** The loads of pictures in view. Work that can wait shares neither the line nor a frame with them. */
class LoadsInView {
  /** Resolves when the page's first images are on screen. */
  readonly firstDone: Promise<unknown>;
  /** Resolves when those under way have ended. */
  idle?: Promise<unknown>;
  #open = 0;
  #began!: (value?: unknown) => void;
  #ended!: (value?: unknown) => void;

  constructor() {
    const start = Promise.race([new Promise((resolve) => (this.#began = resolve)), delay(START_MS)]);
    this.firstDone = Promise.race([start.then(() => this.idle).then(afterPaint), delay(END_MS)]);
  }

  /** `load` must not reject. */
  add(load: Promise<unknown>): void {
    if (!this.#open++) this.idle = new Promise((resolve) => (this.#ended = resolve));
    this.#began();
    void load.then(() => --this.#open || this.#ended());
  }
}

export const loadsInView = (): LoadsInView => pageWide('loadsInView', () => new LoadsInView());
