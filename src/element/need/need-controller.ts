import type { ReactiveController, ReactiveControllerHost } from '@lit/reactive-element';
import type { Hint } from '../../core/selection/hint.js';
import type { Size } from '../../core/helpers/size.js';
import type { Placements } from './ancestry.js';
import { layoutWatcher, type LayoutWatcher } from './layout-watcher.js';
import { measure, type Measurement } from './measure.js';
import type { Watched } from './watched.js';

export interface NeedHost extends HTMLElement, ReactiveControllerHost {
  readonly hint: Hint;
  readonly loading: 'lazy' | 'eager';
  decode(): Promise<void>;
}

/** What acts on an element's need. */
export interface Loader {
  /** Absent until the source has been looked up. */
  readonly source?: { readonly base?: Size };
  /** Nothing of this source is on screen or on its way. */
  readonly isBlank: boolean;
  /** What is on screen must be replaced even if the need stays the same. */
  readonly isStale: boolean;
  /** Whether this need calls for another variant. */
  wants(measurement: Measurement): boolean;
  /** `isDue` means that the variant is to be fetched now. */
  measured(measurement: Measurement, isDue: boolean, isUrgent: boolean): void;
  retry(): void;
}

/** Every element in the document, in shadow roots too. */
export const connected = new Set<NeedHost>();

/** Decides when an element's need is acted on: once it is near, drawn and no longer changing. */
export class NeedController implements ReactiveController, Watched {
  readonly host: NeedHost;
  inViewport?: boolean;
  inLookAhead?: boolean;
  measurement?: Measurement;
  readonly #loader: Loader;
  /** Skips the waits, once. */
  #isHurried = false;
  readonly #refit: (isLikely: boolean) => void;
  #watcher: LayoutWatcher;
  #hasFirstSize = false;
  /** An element that is far away is fitted again only when it comes near. */
  #needsRefit = false;

  /** `refit` is called with each measurement, and told whether the box is likely to need working out again. */
  constructor(host: NeedHost, loader: Loader, refit: (isLikely: boolean) => void) {
    this.#refit = refit;
    this.#watcher = layoutWatcher(host);
    this.host = host;
    this.#loader = loader;
    host.addController(this);
  }

  hostConnected(): void {
    connected.add(this.host);
    this.#watcher = layoutWatcher(this.host);
    this.restart();
  }

  hostDisconnected(): void {
    connected.delete(this.host);
    this.#watcher.unwatch(this);
  }

  awaitSize(sizing: Promise<unknown>): void {
    this.#watcher.awaitSize(sizing);
  }

  /** Called when the source is known, and with it the layout. */
  restart(): void {
    if (!this.#loader.source) return;
    this.measurement = undefined;
    this.#hasFirstSize = false;
    if (this.host.isConnected) this.#watcher.watch(this);
    this.hostUpdated();
  }

  hostUpdated(): void {
    if (this.#isHurried || this.inViewport || this.host.loading === 'eager') this.measureSoon();
  }

  measureSoon(): void {
    this.#watcher.measureSoon(this);
  }

  hurry(): void {
    this.#isHurried = true;
    this.measureSoon();
  }

  resized(): void {
    if (this.#hasFirstSize) this.#needsRefit = true;
    this.#hasFirstSize = true;
  }

  restyled(): void {
    this.#needsRefit = true;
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

    this.#refit(this.#needsRefit);
    this.#needsRefit = false;
    const before = this.measurement;
    const measurement = (this.measurement = measure(this.host, source.base, known));
    const { need, isShown, isScaled } = measurement;
    const isWanted = (isShown || (isUrgent && isBlank)) && loader.wants(measurement);
    // A first sight with no scaling is the common case, and must not wait. Anything else may be a step of a change.
    const isPlain = isBlank && !(isShown && (before || isScaled));
    const isDue =
      isWanted && (isHurried || isPlain || loader.isStale || this.#watcher.hasSettled(this, need, isBlank, known));
    if (isDue || !isWanted) this.#watcher.stopSettling(this);
    this.#isHurried = false;
    return () => loader.measured(measurement, isDue, isUrgent);
  }
}
