import type { Size } from '../../core/helpers/size.js';
import { deferred } from '../load/load-deferred.js';
import type { Placements } from './placement.js';
import { layoutWatcher, type LayoutWatcher } from './layout-watcher.js';
import { mayBeScaled, measure, type Measurement } from './measure.js';
import { isOnScreen, type Watched } from './watched.js';

/** What acts on an element's need. */
export interface NeedClient {
  /** What is drawn. Nothing is measured while this is absent. */
  readonly source?: { readonly base?: Size };
  /** Nothing of this source is on screen or on its way. */
  readonly isBlank: boolean;
  /** Its first picture is wanted wherever the element is. */
  readonly isEager?: boolean;
  /** What is on screen must be replaced even if the need stays the same. */
  readonly isStale?: boolean;
  /** Whether this need calls for another variant. */
  wants(measurement: Measurement): boolean;
  /** `isDue` means that the variant is to be fetched now. One that is urgent counts as in view. */
  measured(measurement: Measurement, isDue: boolean, isUrgent: boolean, isInView: boolean): void;
  /** The element is no longer near. */
  left(): void;
  /** The network may be back. */
  retry(): void;
}

/** Decides when any element's need is acted on: once it is near, drawn and no longer changing. */
export class NeedWatch implements Watched {
  readonly host: HTMLElement;
  inViewport?: boolean;
  inLookAhead?: boolean;
  measurement?: Measurement;
  readonly #client: NeedClient;
  readonly #prepare?: (hasChanged: boolean) => void;
  /** Made when there is something to measure, which there never is in a DOM with no layout. */
  #ownWatcher?: LayoutWatcher;
  /** Skips the waits, once. */
  #isHurried = false;
  #hasFirstSize = false;
  /** Its size or its rules, since it was last measured. An element that is far away is not measured. */
  #hasChanged = false;

  /** `prepare` runs before each measurement, for a host that has a say in its own layout. */
  constructor(host: HTMLElement, client: NeedClient, prepare?: (hasChanged: boolean) => void) {
    this.host = host;
    this.#client = client;
    this.#prepare = prepare;
  }

  get #watcher(): LayoutWatcher {
    return (this.#ownWatcher ??= layoutWatcher(this.host));
  }

  /** Watches afresh. Call it when the host enters a document, and when the source, and with it the layout, is known. */
  start(): void {
    if (this.host.isConnected) this.#ownWatcher = undefined;
    if (!this.#client.source) return;
    this.measurement = undefined;
    this.#hasFirstSize = false;
    if (this.host.isConnected) this.#watcher.watch(this);
    this.update();
  }

  stop(): void {
    this.#ownWatcher?.unwatch(this);
  }

  awaitSize(sizing: Promise<unknown>): void {
    this.#watcher.awaitSize(sizing);
  }

  /** Measures again if the answer matters now. */
  update(): void {
    if (this.#isHurried || this.inViewport || this.#client.isEager) this.measureSoon();
  }

  measureSoon(): void {
    if (this.#client.source) this.#watcher.measureSoon(this);
  }

  hurry(): void {
    this.#isHurried = true;
    this.measureSoon();
  }

  resized(): void {
    if (this.#hasFirstSize) this.#hasChanged = true;
    this.#hasFirstSize = true;
  }

  restyled(): void {
    this.#hasChanged = true;
  }

  retry(): void {
    this.#client.retry();
  }

  read(known: Placements): (() => void) | undefined {
    const client = this.#client;
    const { source, isBlank } = client;
    const isHurried = this.#isHurried;
    const isUrgent = isHurried || (isBlank && !!client.isEager);
    if (!source || !(isUrgent || this.inViewport || this.inLookAhead)) {
      return this.inViewport === false ? () => client.left() : undefined;
    }

    this.#prepare?.(this.#hasChanged);
    if (!deferred && mayBeScaled(this.host) && this.#watcher.awaitTracker(this)) return undefined;
    this.#hasChanged = false;
    const before = this.measurement;
    const measurement = (this.measurement = measure(this.host, source.base, deferred?.scalingOf(this.host, known)));
    const { need, isShown, isScaled } = measurement;
    const isWanted = (isShown || (isUrgent && isBlank)) && client.wants(measurement);
    // A first sight with no scaling is the common case, and must not wait. Anything else may be a step of a change.
    const isPlain = isBlank && !(isShown && (before || isScaled));
    const isDue =
      isWanted && (isHurried || isPlain || client.isStale || this.#watcher.hasSettled(this, need, isBlank, known));
    if (isDue || !isWanted) this.#watcher.stopSettling(this);
    this.#isHurried = false;
    const isInView = isUrgent || (isDue && !!this.inViewport && isOnScreen(this.host));
    return () => client.measured(measurement, isDue, isUrgent, isInView);
  }
}
