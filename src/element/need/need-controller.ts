import type { ReactiveController } from '@lit/reactive-element';
import type { LoadController } from '../load/load-controller.js';
import type { MriImg } from '../mri-img.js';
import type { Placements } from './ancestry.js';
import { layoutWatcher } from './layout-watcher.js';
import { measure, type Measurement } from './measure.js';
import type { Watched } from './watched.js';

/** Every element in the document, in shadow roots too. */
export const connected = new Set<MriImg>();

/** Decides when an element's need is acted on: once it is near, drawn and no longer changing. */
export class NeedController implements ReactiveController, Watched {
  readonly host: MriImg;
  inViewport?: boolean;
  inLookAhead?: boolean;
  measurement?: Measurement;
  readonly #loader: LoadController;
  /** Skips the waits, once. */
  #isHurried = false;

  constructor(host: MriImg, loader: LoadController) {
    this.host = host;
    this.#loader = loader;
    host.addController(this);
  }

  hostConnected(): void {
    connected.add(this.host);
    this.restart();
  }

  hostDisconnected(): void {
    connected.delete(this.host);
    layoutWatcher().unwatch(this);
  }

  /** Called when the source is known, and with it the layout. */
  restart(): void {
    if (!this.#loader.source) return;
    this.measurement = undefined;
    if (this.host.isConnected) layoutWatcher().watch(this);
    this.hostUpdated();
  }

  hostUpdated(): void {
    if (this.#isHurried || this.inViewport || this.host.loading === 'eager') this.measureSoon();
  }

  measureSoon(): void {
    layoutWatcher().measureSoon(this);
  }

  hurry(): void {
    this.#isHurried = true;
    this.measureSoon();
  }

  retry(): void {
    this.#loader.retry();
  }

  read(known: Placements): (() => void) | undefined {
    const loader = this.#loader;
    const { source, isBlank } = loader;
    const isHurried = this.#isHurried;
    const isUrgent = isHurried || (isBlank && this.host.loading === 'eager');
    if (!source || !(isUrgent || this.inViewport || this.inLookAhead)) return undefined;

    const before = this.measurement;
    const measurement = (this.measurement = measure(this.host, source.base, known));
    const { need, isShown, isScaled } = measurement;
    const isWanted = (isShown || (isUrgent && isBlank)) && loader.wants(measurement);
    // A first sight with no scaling is the common case, and must not wait. Anything else may be a step of a change.
    const isPlain = isBlank && !(isShown && (before || isScaled));
    const isDue =
      isWanted && (isHurried || isPlain || loader.isStale || layoutWatcher().hasSettled(this, need, isBlank, known));
    if (isDue || !isWanted) layoutWatcher().tracker?.settler.forget(this);
    this.#isHurried = false;
    return () => loader.measured(measurement, isDue, isUrgent);
  }
}
