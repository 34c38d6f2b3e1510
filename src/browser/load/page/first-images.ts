import { afterPaint } from './after-paint.js';
import { pageWide } from './page.js';

/** The longest wait for a first image to start, and for all that have started to end. */
const START_MS = 1000;
const END_MS = 3000;

/** Tells when a page's first images are on screen, so that work that can wait shares neither the line nor a frame with them. */
class FirstImages {
  readonly done: Promise<void>;
  #finish!: () => void;
  #open = 0;
  #areIn = false;

  constructor() {
    this.done = new Promise((resolve) => (this.#finish = resolve));
    setTimeout(() => this.#finishIfQuiet(), START_MS);
    setTimeout(this.#finish, END_MS);
  }

  began(): void {
    this.#open++;
  }

  ended(): void {
    this.#open--;
    this.#finishIfQuiet();
  }

  #finishIfQuiet(): void {
    if (this.#open || this.#areIn) return;
    this.#areIn = true;
    void afterPaint().then(this.#finish);
  }
}

export const firstImages = (): FirstImages => pageWide('firstImages', () => new FirstImages());
