import { writtenSize } from '../../../core/box-attributes.js';
import { BOX_ATTRIBUTES } from '../../../core/box-lengths.js';
import { delay } from '../../../core/helpers/delay.js';
import type { Size } from '../../../core/helpers/size.js';
import type { Variant } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { resolveUrl } from '../../../core/protocol/names.js';
import { sameVariant } from '../../../core/selection/resolve.js';
import { expectPicture } from '../../load/batches/wall.js';
import { deferred, whenDeferred } from '../../load/load-deferred.js';
import { loadsInView } from '../../load/page/loads-in-view.js';
import { withoutLogin } from '../../load/page/page-document.js';
import { emit } from '../../load/page/page.js';
import type { Picture, Source } from '../../load/sources/source.js';
import type { Measurement } from '../../measure/measure.js';
import { NeedWatch, type NeedClient } from '../../measure/need-watch.js';
import { Box } from '../box/box.js';
import { fitSoon, flushBoxes } from '../box/fit-boxes.js';
import type { Loader, LoadHost, ShownVariant, Status } from '../loader.js';
import { paintPlaceholder, placePicture } from '../view/place.js';
import { setState } from '../view/set-state.js';
import { View } from '../view/view.js';
import { earlierSizes } from './earlier-sizes.js';
import { markupSlot, mayBeIcon } from './markup.js';
import { openSource } from './open-source.js';
import { Run, type Outcome } from './run.js';

const SOURCE_ATTRIBUTES = ['srcset', 'effect', 'monochrome', 'appearance', 'crossorigin'];
/** The longest that a picture near the view waits for those in it. */
const TURN_MS = 1000;

/** Shows an element's source in four steps: it looks the source up, measures the element, picks a variant and shows it. */
export class PictureLoader implements Loader, NeedClient {
  readonly #host: LoadHost;
  readonly #view: View;
  readonly #box: Box;
  readonly #need: NeedWatch;
  /** Callers of `decode()`, which look again each time that they are woken. */
  readonly #waiting: (() => void)[] = [];
  /** What `src` meant when it was set. One that is no URL stays as it is, and fails to load. */
  #address = '';
  #isSourceNew = false;
  #hasUpdated = false;
  #run: Run;
  /** What is on screen. As on `<img>`, it stays there until a new `src` has loaded. */
  #shown?: { readonly picture: Picture; readonly need: Size };
  #opening?: Promise<Source>;
  #unwatch?: () => void;

  constructor(host: LoadHost, root: ShadowRoot, internals: ElementInternals) {
    this.#host = host;
    this.#box = new Box(root);
    this.#view = new View(root, internals, ({ dataset }) => this.#box.setPaint(dataset.paint));
    this.#need = new NeedWatch(host, this, (hasChanged) => {
      flushBoxes();
      if (hasChanged || this.#box.isForced) deferred?.fitLater(this.#box);
    });
    this.#run = new Run(['', '', undefined], 'empty');
    this.#resolveSrc();
  }

  /** False from the moment that `src` is set, though the new run starts only with the next update. */
  get #isCurrent(): boolean {
    const [address, srcset, image] = this.#run.identity;
    return this.#address === address && this.#host.srcset === srcset && this.#host.image === image;
  }

  get #identity(): unknown[] {
    return [this.#address, this.#host.srcset, this.#host.image];
  }

  get #phase(): Outcome['phase'] {
    if (this.#isCurrent) return this.#run.outcome.phase;
    return this.#identity.some(Boolean) ? 'loading' : 'empty';
  }

  /** The variant on screen, if it is this source's. */
  get #loaded(): Variant | undefined {
    return this.#run.outcome.picture?.variant;
  }

  get source(): Source | undefined {
    return this.#isCurrent ? this.#run.source : undefined;
  }

  get status(): Status {
    const { measurement } = this.#need;
    return {
      phase: this.#phase,
      base: this.source?.base,
      address: this.#address,
      picture: this.#shown?.picture,
      source: this.source,
      measurement,
    };
  }

  get variant(): ShownVariant | null {
    if (!this.#shown) return null;
    const { variant } = this.#shown.picture;
    const { width, height } = variant.width < Infinity ? variant : this.#shown.need;
    // As on `<img>`, a fragment is part of the URL.
    const lacksFragment = variant.url && !variant.url.includes('#') && !this.#host.srcset;
    return { url: variant.url + (lacksFragment ? this.#address.replace(/[^#]*/, '') : ''), width, height };
  }

  get isBlank(): boolean {
    return !this.#run.request && this.#phase !== 'loaded';
  }

  get isEager(): boolean {
    return this.#host.loading === 'eager';
  }

  get isStale(): boolean {
    return !this.#run.request && this.#phase === 'loaded';
  }

  attributeChanged(name: string): void {
    if (name === 'src') this.#resolveSrc();
    if ((name === 'class' || name === 'style') && this.#box.isForced) fitSoon(this.#box);
    if (BOX_ATTRIBUTES.includes(name)) this.#box.attributes = undefined;
    this.#isSourceNew ||= SOURCE_ATTRIBUTES.includes(name);
  }

  /** Style sheets stay behind in the old document, and an `<img>` loads again in the new one. */
  adopted(): void {
    void whenDeferred.then((code) => code.watchDrags(this.#host.ownerDocument));
    this.#box.reset();
    this.#resolveSrc();
    this.#isSourceNew = true;
  }

  release(): void {
    this.#run.dropRequest();
    this.#run.cancelRetry();
    this.#run = new Run([], 'empty');
    this.#opening = this.#box.root = undefined;
    this.hostDisconnected();
    this.#sync();
  }

  hostConnected(): void {
    this.#view.attach();
    this.#watchPixels();
    this.retry();
    this.#need.start();
    // The first update fits it.
    if (this.#hasUpdated) fitSoon(this.#box);
    else if (this.#address && mayBeIcon(this.#host)) expectPicture(this.#address);
  }

  hostDisconnected(): void {
    this.#view.detach();
    this.#run.cancelRetry();
    this.#watchPixels();
    this.#need.stop();
    // It may only be moving.
    queueMicrotask(() => this.#host.isConnected || this.left());
  }

  hostUpdated(): void {
    this.#view.describe();
    if (this.#isSourceNew || !this.#isCurrent) this.#open();
    this.#hasUpdated = true;
    this.#sync();
    this.#need.update();
  }

  refresh(): void {
    this.source?.refresh?.();
    this.#need.hurry();
  }

  /** Resolves once the current need is on screen, as far as it can be. */
  async decode(): Promise<void> {
    const run = this.#run;
    while (this.#run === run && (this.#phase === 'loading' || run.request?.isOpen)) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    const { picture, error } = this.#run.outcome;
    if (this.#run === run && picture) return;
    throw new MriError(
      'image-unavailable',
      error ? `${this.#host.src} did not load.` : 'src is empty or has changed.',
      error,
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

  measured(measurement: Measurement, isDue: boolean, isUrgent: boolean, isInView: boolean): void {
    const { request } = this.#run;
    if (request) request.isUrgent ||= isUrgent;
    if (isDue) {
      void this.#load(measurement, isUrgent, isInView);
    } else if (this.#shown && measurement.isShown && this.#phase === 'loaded') {
      placePicture(this.#shown.picture, this.source?.base, measurement.fit);
      if (!this.wants(measurement) && !request?.isOpen) this.#shown = { ...this.#shown, need: measurement.need };
      emit('status', this.#host);
    }
  }

  /** Nobody waits for the picture of an element that is far away or gone, unless it is eager or code has asked for it. */
  left(): void {
    const { request } = this.#run;
    if (request?.isOpen && !request.isUrgent && !this.isEager) this.#run.dropRequest();
  }

  retry(): void {
    const run = this.#run;
    if (!run.beginRetry()) return;
    // With no picture at all, it may have been the manifest that was out of reach.
    if (run.outcome.phase === 'error') this.#open();
    else this.#reload();
  }

  #resolveSrc(): void {
    const { src, baseURI } = this.#host;
    const address = src && resolveUrl(src, withoutLogin(baseURI));
    this.#isSourceNew ||= address !== this.#address;
    this.#address = address;
  }

  /** Starts a new run if the image is another one. Otherwise `load` and `error` do not fire again. */
  #open(): void {
    const host = this.#host;
    const view = this.#view;
    const isNew = !this.#isCurrent;
    this.#isSourceNew = false;
    this.#run.dropRequest();
    this.#run.cancelRetry();
    this.#opening = undefined;
    if (isNew) this.#run = new Run(this.#identity, 'loading');
    const run = this.#run;
    if (!run.identity.some(Boolean)) {
      this.#shown = undefined;
      view.showNothing();
      return this.#settle({ phase: 'empty' });
    }
    const slot = this.#shown ? undefined : markupSlot(host, view);
    if (!this.#hasUpdated) run.outline = writtenSize(host) ?? earlierSizes()[this.#address];
    if (isNew && !slot && !this.#shown) run.recall = deferred?.recall(host, view);
    if (slot) view.show(slot);
    else if (isNew && view.node.textContent) view.showNothing();

    const opening = (this.#opening = openSource(host, this.#address, view));
    const isLatest = (): boolean => opening === this.#opening && this.#isCurrent;
    this.#need.awaitSize(
      opening.then(
        (source) => isLatest() && this.#opened(source),
        (error: unknown) => isLatest() && this.#fail(error),
      ),
    );
  }

  #opened(source: Source): void {
    this.#opening = undefined;
    this.#run.source = source;
    if (source.placeholder && this.#phase === 'loading' && !this.#run.recall?.isShown) {
      this.#shown = undefined;
      paintPlaceholder(this.#view.showNothing(), source.placeholder);
    }
    this.#watchPixels();
    this.#sync();
    this.#need.start();
    this.#announceSize(this.#run);
  }

  #pick({ need, box }: Measurement): Variant {
    return this.#run.source!.pick(need, this.#loaded, box);
  }

  async #load(measurement: Measurement, urgent: boolean, isInView: boolean): Promise<void> {
    const run = this.#run;
    const source = run.source!;
    const shown = this.#loaded;
    const request = run.startRequest(this.#pick(measurement), urgent);
    const { variant, signal } = request;
    const { crossOrigin, referrerPolicy, fetchPriority, decoding, ownerDocument } = this.#host;
    const { attempt, hasFailed } = run;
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
      hasFailed,
    };

    const load = async (): Promise<Picture> => {
      // Those in view are started in the same pass.
      if (!isInView) await Promise.resolve().then(() => Promise.race([loadsInView().idle, delay(TURN_MS)]));
      signal.throwIfAborted();
      // A source learns its base size by loading, and which picture its tiles belong on.
      const copy = source.base && !source.detail && !shown ? run.recall?.pictureOf(variant) : undefined;
      return copy ?? source.load(variant, measurement.need, options);
    };
    const loading = load().then(
      (picture): Outcome => ({ phase: 'loaded', picture }),
      (error: unknown): Outcome => ({ phase: 'error', error }),
    );
    if (isInView) loadsInView().add(loading);
    const { picture, error } = await loading;
    if (source.base && source.base !== measurement.drawing.base && !signal.aborted) {
      // The file has told the base size. Boxes that learn theirs together are fitted together, before `load` is heard.
      this.#sync();
      await Promise.resolve();
    }
    request.isOpen = false;
    if (signal.aborted) return;
    if (!this.#isCurrent) run.dropRequest();
    else if (picture) this.#show(picture, measurement);
    else this.#fail(error, shown);
  }

  #show(picture: Picture, { need, fit, drawing }: Measurement): void {
    const run = this.#run;
    const { base } = run.source!;
    const before = this.#shown?.picture.variant;
    this.#shown = { picture, need };
    this.#view.show(picture.node);
    placePicture(picture, base, fit);
    this.#settle({ phase: 'loaded', picture });
    this.#retryAfter(picture.standIn);
    emit('status', this.#host);
    this.#announceSize(run);
    if (!sameVariant(picture.variant, before)) this.#announce(run, 'mri-variant', this.variant);
    this.#announce(run, 'load');
    if (drawing.base !== base) this.#need.measureSoon();
  }

  /** A failed upgrade keeps the last good picture. */
  #fail(error: unknown, shown?: Variant): void {
    this.#retryAfter((error as Error | undefined)?.cause === 'unreachable' ? 'unreachable' : 'unknown');
    if (shown) return this.#sync();
    this.#shown = undefined;
    this.#view.showAlt(!!this.source?.base || this.#host.hasAttribute('height'));
    this.#settle({ phase: 'error', error });
    this.#announce(this.#run, 'error');
  }

  #retryAfter(fault: Picture['standIn']): void {
    this.#run.record(fault, () => this.#host.isConnected && this.retry());
  }

  #announceSize(run: Run): void {
    const { base } = run.source!;
    if (base) this.#announce(run, 'mri-size', { width: base.width, height: base.height });
  }

  /** All but `mri-variant` fire once. A listener may change `src`, after which nothing more is fired. */
  #announce(run: Run, type: string, detail?: unknown): void {
    if (run !== this.#run || !this.#isCurrent || run.fired.has(type)) return;
    if (type !== 'mri-variant') run.fired.add(type);
    this.#host.dispatchEvent(detail ? new CustomEvent(type, { detail, bubbles: true }) : new Event(type));
  }

  #settle(outcome: Outcome): void {
    this.#run.outcome = outcome;
    this.#sync();
  }

  /** Brings the layout, the custom state and the callers of `decode()` in line with the load. */
  #sync(): void {
    const { source } = this;
    const { recall, outline } = this.#run;
    const phase = this.#phase;
    // While a new `src` is looked up, the old picture keeps its box.
    const keepsOldBox = !source && phase === 'loading' && this.#shown;
    if (!keepsOldBox && this.#box.update(source?.base ?? recall?.base ?? source?.outline ?? outline)) {
      fitSoon(this.#box);
    }
    setState(this.#view.internals, phase);
    for (const wake of this.#waiting.splice(0)) wake();
  }

  #reload(): void {
    this.#run.dropRequest();
    this.#need.measureSoon();
  }

  #watchPixels(): void {
    // The base size may have changed with them.
    const changed = (): void => {
      this.#sync();
      this.#reload();
    };
    this.#unwatch?.();
    this.#unwatch = this.#host.isConnected ? this.source?.watch?.(changed) : undefined;
  }
}
