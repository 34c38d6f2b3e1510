import type { Size } from '../../../core/helpers/size.js';

/** Fires the events of one `src`. All but `mri-variant` fire once. */
export class Announcer {
  readonly #host: EventTarget;
  readonly #isCurrent: () => boolean;
  readonly #fired = new Set<string>();

  /** A listener may change `src`, after which `isCurrent` is false and nothing more is fired. */
  constructor(host: EventTarget, isCurrent: () => boolean) {
    this.#host = host;
    this.#isCurrent = isCurrent;
  }

  size({ width, height }: Size): void {
    this.#once('mri-size', { width, height });
  }

  variant(detail: unknown): void {
    this.#fire('mri-variant', detail);
  }

  load(): void {
    this.#once('load');
  }

  error(): void {
    this.#once('error');
  }

  #once(type: string, detail?: unknown): void {
    if (!this.#fired.has(type)) this.#fire(type, detail);
  }

  #fire(type: string, detail: unknown): void {
    if (!this.#isCurrent()) return;
    this.#fired.add(type);
    this.#host.dispatchEvent(detail ? new CustomEvent(type, { detail, bubbles: true }) : new Event(type));
  }
}
