import type { ReactiveController } from '@lit/reactive-element';
import { memo } from '../core/memo.js';
import { sameSize, type Size } from '../core/size.js';
import type { Placements } from './ancestry.js';
import { layoutWatcher } from './layout-watcher.js';
import type { LoadController } from './load-controller.js';
import { measure, type Measurement } from './measure.js';
import type { MriImg } from './mri-img.js';
import type { Watched } from './watched.js';

/** How long a need must hold still before it is fetched: with a picture on screen, and with none. */
const SETTLE_MS = 200;
const FIRST_SETTLE_MS = 70;
/** The longest that an empty box waits for its size to stop changing. */
const MAX_BLANK_MS = 2000;

/** Every element in the document, in shadow roots too. */
export const connected = new Set<MriImg>();

const motionsByPass = new WeakMap<Placements, Map<Element, number>>();

/** Decides when an element's need is acted on: once it is near, drawn and no longer changing. */
export class NeedController implements ReactiveController, Watched {
  readonly host: MriImg;
  inViewport?: boolean;
  inLookAhead?: boolean;
  measurement?: Measurement;
  readonly #loader: LoadController;
  /** Skips the waits, once. */
  #isHurried = false;
  #unsettled?: { need: Size; since: number; firstSeen: number };
  #timer?: ReturnType<typeof setTimeout>;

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
    clearTimeout(this.#timer);
  }

  /** Called when the source is known, and with it the layout. */
  restart(): void {
    if (!this.#loader.source) return;
    this.measurement = this.#unsettled = undefined;
    if (this.host.isConnected) layoutWatcher().watch(this);
    if (this.#isHurried || this.host.loading === 'eager') this.measureSoon();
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
    const isUrgent = this.#isHurried || (isBlank && this.host.loading === 'eager');
    if (!source || !(isUrgent || this.inViewport || this.inLookAhead)) return undefined;

    const wasHidden = this.measurement?.isShown === false;
    const measurement = (this.measurement = measure(this.host, source.base, known));
    const isDue =
      (measurement.isShown || (isUrgent && isBlank)) &&
      loader.wants(measurement) &&
      (this.#isHurried ||
        loader.isStale ||
        (isBlank && (!measurement.isShown || !(wasHidden || measurement.isScaled || this.#unsettled))) ||
        this.#hasSettled(measurement.need, isBlank, known));
    if (isDue || !loader.wants(measurement)) this.#unsettled = undefined;
    this.#isHurried = false;
    return () => loader.measured(measurement, isDue, isUrgent);
  }

  #hasSettled(need: Size, isBlank: boolean, known: Placements): boolean {
    const now = performance.now();
    const before = this.#unsettled;
    const { since, firstSeen } = (this.#unsettled =
      before && sameSize(before.need, need) ? before : { need, since: now, firstSeen: before?.firstSeen ?? now });
    const motion = layoutWatcher().tracker?.motionLeft(this.host, memo(motionsByPass, known, () => new Map()));
    // An endless animation has no resting size to wait for.
    if (motion === Infinity || (isBlank && now - firstSeen + (motion ?? 0) > MAX_BLANK_MS)) return true;
    if (motion) return false;
    const wait = since + (isBlank ? FIRST_SETTLE_MS : SETTLE_MS) - now;
    clearTimeout(this.#timer);
    // The frame lets a script that animates the size take its next step first.
    if (wait > 0) this.#timer = setTimeout(() => requestAnimationFrame(() => this.measureSoon()), wait + 1);
    return wait <= 0;
  }
}
