import type { ReactiveController } from '@lit/reactive-element';
import type { Variant } from '../../core/manifest.js';
import { MriError } from '../../core/mri-error.js';
import { sameSize, type Size } from '../../core/size.js';
import { emit, nextAttempt } from '../../delivery/page/page.js';
import type { Picture, Source } from '../../delivery/sources/source.js';
import type { MriImg } from '../mri-img.js';
import { layoutWatcher } from '../need/layout-watcher.js';
import type { Measurement } from '../need/measure.js';
import type { View } from '../view/view.js';
import { markupSlot, openSource } from './open-source.js';

type Outcome =
  | { readonly phase: 'empty' | 'loading' }
  | { readonly phase: 'loaded'; readonly picture: Picture }
  | { readonly phase: 'error'; readonly error: unknown };

/** The life of one `src`. A newer run makes all that is still under way in an older one void. */
interface Run {
  readonly identity: readonly unknown[];
  /** The once-only events that have fired. */
  readonly fired: Set<string>;
  outcome: Outcome;
  source?: Source;
  /** The latest variant asked for, on its way or not. */
  request?: { readonly variant: Variant; readonly abort: AbortController; isOpen: boolean };
  /** Set while the next request is a retry. */
  attempt?: number;
  failures: number;
}

/** Retries that a timer makes for a failure that may be lasting. The network's return always makes one. */
const MAX_BLIND_RETRIES = 4;
const MAX_RETRY_MS = 15_000;

const sameVariant = (a: Variant, b?: Variant): boolean => a.url === b?.url && (a.url !== '' || sameSize(a, b));

export interface LoadListener {
  /** The source has changed, and must be watched afresh. */
  opened(): void;
  /** What is shown may no longer be what is needed. */
  stale(): void;
}

/** Turns needs into pictures and events. */
export class LoadController implements ReactiveController {
  /** What is on screen. As on `<img>`, it stays there until a new `src` has loaded. */
  shown?: { readonly picture: Picture; readonly need: Size };
  readonly #host: MriImg;
  readonly #view: View;
  readonly #listener: LoadListener;
  #run: Run = { identity: ['', '', undefined], fired: new Set(), outcome: { phase: 'empty' }, failures: 0 };
  #opening?: Promise<Source>;
  #waiters: (() => void)[] = [];
  #timer?: ReturnType<typeof setTimeout>;
  #unwatch?: () => void;

  constructor(host: MriImg, view: View, listener: LoadListener) {
    this.#host = host;
    this.#view = view;
    this.#listener = listener;
    host.addController(this);
  }

  /** False from the moment that `src` is set, though the new run starts only with the next update. */
  get #isCurrent(): boolean {
    return this.#identity.every((part, i) => part === this.#run.identity[i]);
  }

  get #identity(): unknown[] {
    const { src, srcset, image } = this.#host;
    return [src, srcset, image];
  }

  get source(): Source | undefined {
    return this.#isCurrent ? this.#run.source : undefined;
  }

  get phase(): Outcome['phase'] {
    return this.#isCurrent ? this.#run.outcome.phase : this.#identity.some(Boolean) ? 'loading' : 'empty';
  }

  /** Nothing of this source is on screen or on its way. */
  get isBlank(): boolean {
    return !this.#run.request && this.phase !== 'loaded';
  }

  /** What is on screen must be replaced even if the need stays the same. */
  get isStale(): boolean {
    return !this.#run.request && this.phase === 'loaded';
  }

  hostConnected(): void {
    this.#watchPixels();
    this.retry();
  }

  hostDisconnected(): void {
    clearTimeout(this.#timer);
    this.#watchPixels();
  }

  /** Starts a new run if the image is another one. Otherwise only the way to load it has changed, and events stay spent. */
  open(): void {
    const view = this.#view;
    const isNew = !this.#isCurrent;
    this.#run.request?.abort.abort();
    this.#run = isNew
      ? { identity: this.#identity, fired: new Set(), outcome: { phase: 'loading' }, failures: 0 }
      : { ...this.#run, request: undefined };
    const run = this.#run;
    clearTimeout(this.#timer);
    this.#opening = undefined;
    if (!run.identity.some(Boolean)) {
      this.shown = undefined;
      view.showNothing();
      return this.#settle({ phase: 'empty' });
    }
    if (isNew) this.#wake();
    const slot = !this.shown && markupSlot(this.#host, view);
    if (slot) view.show(slot);
    else if (isNew && view.node.textContent) view.showNothing();

    const opening = (this.#opening = openSource(this.#host, view));
    const isLatest = (): boolean => opening === this.#opening && this.#isCurrent;
    void layoutWatcher().whileSizing(
      opening.then(
        (source) => {
          if (!isLatest()) return;
          this.#opening = undefined;
          run.source = source;
          if (source.placeholder && run.outcome.phase === 'loading') {
            this.shown = undefined;
            view.showPlaceholder(source.placeholder);
          }
          this.#watchPixels();
          this.#listener.opened();
          this.#announceSize();
        },
        (error: unknown) => isLatest() && this.#fail(error),
      ),
    );
  }

  wants(measurement: Measurement): boolean {
    const { request, outcome } = this.#run;
    const variant = this.#pick(measurement);
    const isShown = !!request && outcome.phase === 'loaded' && sameVariant(variant, outcome.picture.variant);
    return !this.#opening && !sameVariant(variant, request?.variant) && !(isShown && !request.isOpen);
  }

  measured(measurement: Measurement, isDue: boolean, urgent: boolean): void {
    if (isDue) void this.#load(measurement, urgent);
    else if (this.shown && measurement.isShown && this.phase === 'loaded') {
      this.#view.fit(this.source?.base, measurement.position);
      if (!this.wants(measurement) && !this.#run.request?.isOpen)
        this.shown = { ...this.shown, need: measurement.need };
      emit('status', this.#host);
    }
  }

  retry(): void {
    const run = this.#run;
    if (!run.failures || run.request?.isOpen) return;
    run.attempt = nextAttempt();
    // With no picture at all, it may have been the manifest that was out of reach.
    if (run.outcome.phase === 'error') return this.open();
    run.request = undefined;
    this.#listener.stale();
  }

  /** Resolves once the current need is on screen, as far as it can be. */
  async decode(): Promise<void> {
    const { fired } = this.#run;
    while (this.#run.fired === fired && (this.phase === 'loading' || this.#run.request?.isOpen)) {
      await new Promise<void>((resolve) => this.#waiters.push(resolve));
    }
    const { outcome } = this.#run;
    if (this.#run.fired === fired && outcome.phase === 'loaded') return;
    const cause = outcome.phase === 'error' ? outcome.error : undefined;
    throw new MriError(
      'image-unavailable',
      cause ? `${this.#host.src} did not load.` : 'src is empty or has changed.',
      cause,
    );
  }

  #pick({ need, box }: Measurement): Variant {
    const { source, outcome } = this.#run;
    return source!.pick(need, outcome.phase === 'loaded' ? outcome.picture.variant : undefined, box);
  }

  async #load(measurement: Measurement, urgent: boolean): Promise<void> {
    const run = this.#run;
    const { crossOrigin, referrerPolicy, fetchPriority, decoding } = this.#host;
    const shown = run.outcome.phase === 'loaded' ? run.outcome.picture.variant : undefined;
    run.request?.abort.abort();
    const request = { variant: this.#pick(measurement), abort: new AbortController(), isOpen: true };
    run.request = request;
    const { signal } = request.abort;
    const options = {
      signal,
      crossOrigin,
      referrerPolicy,
      fetchPriority,
      decoding,
      urgent,
      shown,
      attempt: run.attempt,
    };

    const result = await run
      .source!.load(request.variant, measurement.need, options)
      .catch((error: unknown) => ({ error }));
    request.isOpen = false;
    if (signal.aborted) return;
    if (!this.#isCurrent) return void (run.request = undefined);
    if ('node' in result) this.#show(result, measurement);
    else if (shown) this.#wake();
    else this.#fail(result.error);

    const fault = 'node' in result ? result.standIn : 'unknown';
    run.failures = fault ? run.failures + 1 : 0;
    clearTimeout(this.#timer);
    if (
      this.#host.isConnected &&
      (fault === 'unreachable' || (fault === 'unknown' && run.source!.base && run.failures <= MAX_BLIND_RETRIES))
    ) {
      this.#timer = setTimeout(() => this.retry(), Math.min(500 * 2 ** run.failures, MAX_RETRY_MS));
    }
  }

  #show(picture: Picture, { need, position, drawing }: Measurement): void {
    const before = this.shown?.picture.variant;
    this.shown = { picture, need };
    this.#view.show(picture.node);
    this.#view.fit(this.source!.base, position);
    this.#settle({ phase: 'loaded', picture });
    this.#announceSize();
    if (!sameVariant(picture.variant, before)) this.#fire('mri-variant', this.#host.variant);
    this.#fire('load');
    if (drawing.base !== this.source?.base) this.#listener.stale();
    emit('status', this.#host);
  }

  #fail(error: unknown): void {
    this.shown = undefined;
    this.#view.showAlt(!!this.source?.base || this.#host.hasAttribute('height'));
    this.#settle({ phase: 'error', error });
    this.#fire('error');
  }

  #settle(outcome: Outcome): void {
    this.#run.outcome = outcome;
    this.#wake();
  }

  #wake(): void {
    this.#host.sync();
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  #announceSize(): void {
    const base = this.source?.base;
    this.#host.sync();
    if (base) this.#fire('mri-size', { width: base.width, height: base.height });
  }

  /** A listener may change `src`, after which this run fires nothing more. */
  #fire(type: string, detail?: unknown): void {
    const { fired } = this.#run;
    if (fired.has(type) || !this.#isCurrent) return;
    if (type !== 'mri-variant') fired.add(type);
    this.#host.dispatchEvent(detail ? new CustomEvent(type, { detail, bubbles: true }) : new Event(type));
  }

  #watchPixels(): void {
    this.#unwatch?.();
    const repaint = (): void => {
      this.#run.request?.abort.abort();
      this.#run.request = undefined;
      this.#listener.stale();
    };
    this.#unwatch = this.#host.isConnected ? this.source?.watch?.(repaint) : undefined;
  }
}
