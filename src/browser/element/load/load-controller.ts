import type { ReactiveController } from '@lit/reactive-element';
import type { Variant } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { sameVariant } from '../../../core/selection/resolve.js';
import type { Size } from '../../../core/helpers/size.js';
import { firstImages } from '../../load/page/first-images.js';
import { emit } from '../../load/page/page.js';
import type { Picture, Source } from '../../load/sources/source.js';
import { writtenSize } from '../../../core/box-attributes.js';
import type { Measurement } from '../../measure/measure.js';
import type { NeedClient } from '../../measure/need-watch.js';
import type { View } from '../view/view.js';
import { Announcer } from './announcer.js';
import type { LoadHost } from './load-host.js';
import { markupSlot, openSource } from './open-source.js';
import { Recall } from './recall.js';
import { faultIn, Retrier } from './retrier.js';
import { seenPictures } from './seen-pictures.js';
import { Waiters } from './waiters.js';

type Outcome =
  | { readonly phase: 'empty' | 'loading' }
  | { readonly phase: 'loaded'; readonly picture: Picture }
  | { readonly phase: 'error'; readonly error: unknown };

/** The life of one `src`. A newer run makes all that is still under way in an older one void. */
interface Run {
  readonly identity: readonly unknown[];
  readonly announcer: Announcer;
  readonly retrier: Retrier;
  outcome: Outcome;
  source?: Source;
  recall?: Recall;
  /** The base size that the page's markup gives. */
  written?: Size;
  /** The latest variant asked for, on its way or not. */
  request?: { readonly variant: Variant; readonly abort: AbortController; isOpen: boolean };
}

interface LoadListener {
  /** A source is being looked up. Its size is known when the promise settles. */
  opening(work: Promise<unknown>): void;
  /** The source has changed, and must be watched afresh. */
  opened(): void;
  /** The phase or the base size may have changed. */
  changed(): void;
  /** It is on screen, and its picture may be at hand. */
  hurry(): void;
  /** What is shown may no longer be what is needed. */
  stale(): void;
}

/** Turns needs into pictures. */
export class LoadController implements ReactiveController, NeedClient {
  /** What is on screen. As on `<img>`, it stays there until a new `src` has loaded. */
  shown?: { readonly picture: Picture; readonly need: Size };
  readonly #host: LoadHost;
  readonly #address: () => string;
  readonly #view: View;
  readonly #listener: LoadListener;
  readonly #waiters = new Waiters();
  #run: Run;
  #opening?: Promise<Source>;
  #unwatch?: () => void;

  /** `address` gives the absolute URL of `src`. */
  constructor(host: LoadHost, address: () => string, view: View, listener: LoadListener) {
    this.#host = host;
    this.#address = address;
    this.#view = view;
    this.#listener = listener;
    this.#run = this.#newRun(['', '', undefined], 'empty');
    host.addController(this);
  }

  /** False from the moment that `src` is set, though the new run starts only with the next update. */
  get #isCurrent(): boolean {
    const { identity } = this.#run;
    return this.#address() === identity[0] && this.#host.srcset === identity[1] && this.#host.image === identity[2];
  }

  get #identity(): unknown[] {
    const { srcset, image } = this.#host;
    return [this.#address(), srcset, image];
  }

  /** All that decides what the picture looks like. None where another element could not use it. */
  get #key(): string | undefined {
    const { srcset, effect, monochrome, crossOrigin, image, ownerDocument } = this.#host;
    if (image || ownerDocument !== document) return undefined;
    return `${this.#address()}\n${srcset}\n${effect}\n${monochrome}\n${crossOrigin}`;
  }

  /** The size to lay out at, as far as it is known. */
  get outline(): Size | undefined {
    return this.source?.base ?? this.#run.recall?.base ?? this.source?.outline ?? this.#run.written;
  }

  /** The variant on screen, if it is this source's. */
  get #loaded(): Variant | undefined {
    const { outcome } = this.#run;
    return outcome.phase === 'loaded' ? outcome.picture.variant : undefined;
  }

  get source(): Source | undefined {
    return this.#isCurrent ? this.#run.source : undefined;
  }

  get phase(): Outcome['phase'] {
    if (this.#isCurrent) return this.#run.outcome.phase;
    return this.#identity.some(Boolean) ? 'loading' : 'empty';
  }

  get isBlank(): boolean {
    return !this.#run.request && this.phase !== 'loaded';
  }

  get isEager(): boolean {
    return this.#host.loading === 'eager';
  }

  get isStale(): boolean {
    return !this.#run.request && this.phase === 'loaded';
  }

  hostConnected(): void {
    this.#view.attach();
    this.#watchPixels();
    this.retry();
  }

  hostDisconnected(): void {
    this.#view.detach();
    this.#run.retrier.cancel();
    this.#watchPixels();
  }

  /** Starts a new run if the image is another one. Otherwise `load` and `error` do not fire again. */
  open(): void {
    const view = this.#view;
    const isNew = !this.#isCurrent;
    this.#dropRequest();
    this.#run.retrier.cancel();
    this.#opening = undefined;
    if (isNew) this.#run = this.#newRun(this.#identity, 'loading');
    if (!this.#run.identity.some(Boolean)) {
      this.shown = undefined;
      view.showNothing();
      this.#settle({ phase: 'empty' });
      return;
    }
    const slot = this.shown ? undefined : markupSlot(this.#host, view);
    if (!this.#host.hasUpdated) this.#run.written = writtenSize(this.#host);
    if (isNew && !slot && !this.shown) this.#recall();
    if (isNew) this.#wake();
    if (slot) view.show(slot);
    else if (isNew && view.node.textContent) view.showNothing();

    const opening = openSource(this.#host, this.#address(), view);
    const isLatest = (): boolean => opening === this.#opening && this.#isCurrent;
    this.#opening = opening;
    this.#listener.opening(
      opening.then(
        (source) => {
          if (isLatest()) this.#opened(source);
        },
        (error: unknown) => {
          if (!isLatest()) return;
          const run = this.#run;
          this.#fail(error);
          this.#retryAfter(faultIn(error), run);
        },
      ),
    );
  }

  wants(measurement: Measurement): boolean {
    const { request } = this.#run;
    if (this.#opening) return false;
    if (!request) return true;
    const variant = this.#pick(measurement);
    const isOnScreen = !request.isOpen && sameVariant(variant, this.#loaded);
    return !isOnScreen && !sameVariant(variant, request.variant);
  }

  measured(measurement: Measurement, isDue: boolean, urgent: boolean): void {
    if (isDue) {
      void this.#load(measurement, urgent);
    } else if (this.shown && measurement.isShown && this.phase === 'loaded') {
      this.#view.fit(this.shown.picture, this.source?.base, measurement.fit);
      const stillServes = !this.wants(measurement) && !this.#run.request?.isOpen;
      if (stillServes) this.shown = { ...this.shown, need: measurement.need };
      emit('status', this.#host);
    }
  }

  retry(): void {
    const run = this.#run;
    if (!run.retrier.hasFailed || run.request?.isOpen) return;
    run.retrier.beginAttempt();
    // With no picture at all, it may have been the manifest that was out of reach.
    if (run.outcome.phase === 'error') this.open();
    else this.#reload();
  }

  /** Resolves once the current need is on screen, as far as it can be. */
  async decode(): Promise<void> {
    const run = this.#run;
    await this.#waiters.until(() => this.#run !== run || (this.phase !== 'loading' && !run.request?.isOpen));
    const { outcome } = this.#run;
    if (this.#run === run && outcome.phase === 'loaded') return;
    throw outcome.phase === 'error'
      ? new MriError('image-unavailable', `${this.#host.src} did not load.`, outcome.error)
      : new MriError('image-unavailable', 'src is empty or has changed.');
  }

  #newRun(identity: unknown[], phase: 'empty' | 'loading'): Run {
    const announcer = new Announcer(this.#host, () => this.#run === run && this.#isCurrent);
    const run: Run = { identity, announcer, retrier: new Retrier(), outcome: { phase } };
    return run;
  }

  #recall(): void {
    const run = this.#run;
    const key = this.#key;
    const seen = key && seenPictures.get(key);
    if (!seen) return;
    run.recall = new Recall(seen);
    run.recall.offer(
      this.#host,
      () => run === this.#run && this.phase === 'loading' && key === this.#key,
      (node) => {
        this.#view.show(node);
        this.#listener.hurry();
      },
    );
  }

  #opened(source: Source): void {
    this.#opening = undefined;
    this.#run.source = source;
    if (source.placeholder && this.phase === 'loading' && !this.#run.recall?.isShown) {
      this.shown = undefined;
      this.#view.showPlaceholder(source.placeholder);
    }
    this.#watchPixels();
    this.#listener.changed();
    this.#listener.opened();
    if (source.base) this.#run.announcer.size(source.base);
  }

  #pick({ need, box }: Measurement): Variant {
    return this.#run.source!.pick(need, this.#loaded, box);
  }

  async #load(measurement: Measurement, urgent: boolean): Promise<void> {
    const run = this.#run;
    const source = run.source!;
    const shown = this.#loaded;
    this.#dropRequest();
    const request = { variant: this.#pick(measurement), abort: new AbortController(), isOpen: true };
    run.request = request;
    const { signal } = request.abort;
    const { crossOrigin, referrerPolicy, fetchPriority, decoding, ownerDocument } = this.#host;
    const { attempt } = run.retrier;
    const options = {
      crossOrigin,
      referrerPolicy,
      fetchPriority,
      decoding,
      ownerDocument,
      signal,
      urgent,
      shown,
      attempt,
    };

    // A source learns its base size by loading, and which picture its tiles belong on.
    const copy = source.base && !source.detail && !shown ? run.recall?.pictureOf(request.variant) : undefined;
    const loading = copy ? Promise.resolve(copy) : source.load(request.variant, measurement.need, options);
    firstImages().began();
    const result = await loading.then(
      (picture) => ({ phase: 'loaded', picture }) as const,
      (error: unknown) => ({ phase: 'error', error }) as const,
    );
    firstImages().ended();
    if (source.base && source.base !== measurement.drawing.base && !signal.aborted) {
      // The file has told the base size. Boxes that learn theirs together are fitted together, before `load` is heard.
      this.#listener.changed();
      await Promise.resolve();
    }
    request.isOpen = false;
    if (signal.aborted) return;
    if (!this.#isCurrent) {
      run.request = undefined;
      return;
    }
    if (result.phase === 'loaded') this.#show(result.picture, measurement);
    else if (shown) this.#wake();
    else this.#fail(result.error);

    this.#retryAfter(result.phase === 'loaded' ? result.picture.standIn : faultIn(result.error), run);
  }

  #retryAfter(fault: Picture['standIn'], { retrier, source }: Run): void {
    retrier.record(fault);
    if (this.#host.isConnected) retrier.schedule(fault, !!source?.base, () => this.retry());
  }

  #show(picture: Picture, { need, fit, drawing }: Measurement): void {
    const { announcer, source } = this.#run;
    const { base } = source!;
    const before = this.shown?.picture.variant;
    this.shown = { picture, need };
    this.#view.show(picture.node);
    this.#view.fit(picture, base, fit);
    const key = this.#key;
    if (key && base && this.#host.isConnected && picture.from !== 'markup') {
      const size = picture.variant.width < Infinity ? picture.variant : need;
      seenPictures.add(key, { picture, base, size });
    }
    this.#settle({ phase: 'loaded', picture });
    if (base) announcer.size(base);
    if (!sameVariant(picture.variant, before)) announcer.variant(this.#host.variant);
    announcer.load();
    if (drawing.base !== base) this.#listener.stale();
    emit('status', this.#host);
  }

  #fail(error: unknown): void {
    this.shown = undefined;
    this.#view.showAlt(!!this.source?.base || this.#host.hasAttribute('height'));
    this.#settle({ phase: 'error', error });
    this.#run.announcer.error();
  }

  #settle(outcome: Outcome): void {
    this.#run.outcome = outcome;
    this.#wake();
  }

  #wake(): void {
    this.#listener.changed();
    this.#waiters.wake();
  }

  #dropRequest(): void {
    this.#run.request?.abort.abort();
    this.#run.request = undefined;
  }

  #reload(): void {
    this.#dropRequest();
    this.#listener.stale();
  }

  /** The base size may have changed with them. */
  #pixelsChanged(): void {
    this.#listener.changed();
    this.#reload();
  }

  #watchPixels(): void {
    this.#unwatch?.();
    this.#unwatch = this.#host.isConnected ? this.source?.watch?.(() => this.#pixelsChanged()) : undefined;
  }
}
