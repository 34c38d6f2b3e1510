import { memo } from '../../core/helpers/memo.js';
import type { Size } from '../../core/helpers/size.js';
import { atWidth } from '../../core/selection/ladder.js';
import type { Placements } from '../measure/placement.js';
import { readNeed } from '../measure/measure.js';
import { attachDelay, needOutside } from './detached.js';
import { holdBox } from './hold-box.js';
import { loadAside } from './load-aside.js';
import { listen, real, realValue } from './native.js';
import { authoredValue, isOverridden, override, restore } from './overrides.js';
import { needsManifest, noteLoaded, type Variant } from './pictures.js';
import { recover } from './recover.js';
import { neighboursOf, watchSlides } from './slides.js';
import { authoredCandidates, describe, releaseSrcset, SourceSet, tagsOf, type ImageTag } from './source-set.js';
import { watchNeed } from './watch-need.js';

/** Layouts are read for all images first, and then each of these is run. */
type Write = (() => unknown) | undefined;

export const images = new WeakMap<EventTarget, AdoptedImage>();
/** The images that page code waits for. They must load wherever they are. */
export const awaited = new WeakSet<EventTarget>();
/** Those in the document, and those of them whose variant has not come yet. */
export const watched = new Set<AdoptedImage>();
export const pending = new Set<AdoptedImage>();

export const imageOf = (img: HTMLImageElement): AdoptedImage => memo(images, img, () => new AdoptedImage(img));

export function readThenWrite<T>(all: Iterable<T>, read: (each: T, known: Placements) => Write): void {
  const known: Placements = new Map();
  for (const write of [...all].map((each) => read(each, known))) write?.();
}

export const loadNow = (all: Iterable<AdoptedImage>): void => readThenWrite(all, (image, known) => image.start(known));

/** This comes after a layout and before the browser looks for lazy images to load, so it gets the measured variant. */
const resizes = new ResizeObserver((entries) =>
  readThenWrite(entries, ({ target }, known) => images.get(target)!.resized(known)),
);

const noteSlide = watchSlides(
  (img) => pending.has(images.get(img)!) && images.get(img)!.loading !== 'lazy',
  (img) => loadNow([images.get(img)!]),
);

/**
 * An `<img>` whose `srcset` follows its need. The browser loads it and fires its events. We write only in the task in which
 * the page has changed it, before it has loaded, or to swap files, whose one extra `load` is stopped. So the page hears what it
 * would have heard. An image that does not fit that pattern is released: it gets the author's attributes back.
 */
export class AdoptedImage {
  readonly img: HTMLImageElement;
  /** `held` has no variant yet. It waits for the manifest, to be measured, or to be put into the document. */
  state: 'released' | 'held' | 'loading' | 'shown' = 'released';
  /** Of the tag that the browser takes. */
  active?: SourceSet;
  /** The next `load` is that of another variant, which the page is not told of. */
  isSwapping = false;
  /** The author's attributes, as they were when `#sets` was read from them. */
  #authored?: string;
  #tags: ImageTag[] = [];
  #sets: SourceSet[] = [];
  /** Its file stays on screen while the next one loads. */
  #lastLoaded?: SourceSet;
  #need?: Size;
  #failed: Variant[] = [];
  /** Its download has begun, so another variant would waste it. */
  #hasStarted = false;
  #needsAllPixels = false;
  /** Counts the page's changes to it. */
  #changes = 0;
  #decodes: (() => void)[] = [];
  #lastEvent?: Event;
  #stopWatch?: () => void;
  #attachTimer?: ReturnType<typeof setTimeout>;
  /** An image in the document whose file this one shares. */
  #model?: AdoptedImage;

  constructor(img: HTMLImageElement) {
    this.img = img;
    for (const type of ['load', 'error']) listen.call(img, type, (event) => this.hear(event), true);
  }

  get isInDocument(): boolean {
    return this.img.isConnected && this.img.ownerDocument === document;
  }

  get isInView(): boolean {
    const { width, top, bottom, left } = this.img.getBoundingClientRect();
    return width > 0 && top < innerHeight && bottom > 0 && left < innerWidth;
  }

  /** As the author has it. */
  get loading(): string | undefined {
    return authoredValue(this.img, 'loading')?.toLowerCase();
  }

  get isAwaited(): boolean {
    return awaited.has(this.img) || this.loading === 'eager';
  }

  /** It waits for the manifest, and names no file of the author's meanwhile. */
  get isBlocked(): boolean {
    return this.state === 'held' && !this.#sets[0];
  }

  /** The set whose lighter file the browser has, if it has one. */
  get shown(): SourceSet | undefined {
    const url = real(this.img, 'currentSrc');
    return [this.active, ...this.#sets, this.#lastLoaded].find((set) => url && set?.picture.variantAt(url));
  }

  /** The page makes the browser load it again, so the next `load` is the page's. If it will name a picture, that is held back. */
  willChange(namesPicture?: boolean): void {
    this.#changes++;
    this.isSwapping = false;
    this.#endDecodes();
    if (!namesPicture || this.state !== 'released') return;
    this.state = 'held';
    this.#authored = undefined;
    this.#holdBack();
  }

  /**
   * Call it when the tag or its place has changed, and then `measure()`. `batch` has the tags that changed with it. Returns
   * whether it waits for the manifest.
   */
  update(mayWait: boolean, batch: ReadonlySet<Element>): boolean {
    const tags = tagsOf(this.img);
    const authored = tags.map(describe).join();
    const isSame = authored === this.#authored && tags.every((tag, i) => tag === this.#tags[i]);
    if (!isSame || !this.#sets.every((set) => set.isCurrent)) {
      if (this.#sets[0]) this.willChange();
      // One that has gone to another `<picture>` is that image's now.
      const isLeft = (tag: Element): boolean =>
        !tags.includes(tag as ImageTag) && [null, this.img.parentNode].includes(tag.closest('picture'));
      this.#tags.filter(isLeft).forEach(releaseSrcset);
      this.#tags = tags;
      // The window's `load` would not wait for the manifest.
      const isUrgent = this.loading === 'eager' && document.readyState !== 'complete';
      const isUnknown = (tag: Element): boolean => needsManifest(authoredCandidates(tag).at(-1)?.url ?? '');
      this.#authored = mayWait && !isUrgent && tags.some(isUnknown) ? undefined : authored;
      if (this.#authored) this.#restart();
      else this.#block();
    }
    if (!this.#sets[0]) return this.isBlocked;
    this.#follow();
    if (!this.isInDocument && !this.#hasStarted) this.#awaitAttaching(batch);
    return false;
  }

  measure(known: Placements, standIns: HTMLImageElement[] = []): Write {
    if (!pending.has(this) || this.#hasStarted) return undefined;
    const { base } = this.active!;
    const all = [this.img, ...standIns].map((img) => readNeed(img, base, known));
    const shown = all.find(({ isShown }) => isShown);
    // Nobody knows how large a hidden image will be, but it is seldom wider than the screen.
    const need = shown?.need ?? atWidth(base, Math.min(all[0]!.need.width, innerWidth * devicePixelRatio || Infinity));
    return () => this.#offer(need);
  }

  /** The same, once it has been laid out. One that is in view starts to load. */
  resized(known: Placements): Write {
    // A media query may have chosen another `<source>`.
    if (this.#sets[1]) this.#follow();
    return this.isInView ? this.start(known, true) : this.measure(known);
  }

  /** Stops waiting until it is near the screen, unless the author asked for that. A hidden slide gets a visible one's size. */
  start(known: Placements, isInView?: boolean): Write {
    const { img, active } = this;
    if (!active || this.#hasStarted || (this.loading === 'lazy' && !isInView)) return undefined;
    const write = this.isInDocument
      ? this.measure(known, isInView ? [] : neighboursOf(img))
      : () => this.#offerOutside();
    return () => {
      write?.();
      this.#hasStarted = true;
      if (!this.active) return;
      // The window's `load` does not wait for an image that was once lazy, but it does for another of the same file.
      if (this.loading !== 'lazy' && document.readyState !== 'complete') {
        void loadAside(realValue(active.tag, 'srcset')!, img, realValue(active.tag, 'sizes'));
      }
      restore(img, 'loading');
      // Smaller showings of the picture can share this download.
      if (active.offered) active.picture.atHand.add(active.offered);
    };
  }

  /** Page code reads its pixels. */
  needAllPixels(): void {
    if (!this.#needsAllPixels && this.state === 'shown') void this.#sharpen(this.active!.picture);
    this.#needsAllPixels = true;
  }

  /** A write of ours rejects the browser's promise, which is then asked for again. */
  async decode(native: () => unknown): Promise<unknown> {
    const changes = this.#changes;
    const outcome = (): Promise<void> => new Promise((resolve) => this.#decodes.push(resolve));
    if (this.isBlocked) await outcome();
    if (changes !== this.#changes) throw new DOMException('The source image cannot be decoded.', 'EncodingError');
    const wasOurs = !!this.active;
    try {
      return await native();
    } catch (error) {
      if (changes === this.#changes && (pending.has(this) || this.isSwapping || this.state === 'loading')) {
        await outcome();
      }
      if (changes !== this.#changes || !wasOurs) throw error;
      return native();
    }
  }

  /** It hears an event at the root, before the page's listeners there, and otherwise at the tag. */
  hear(event: Event): void {
    if (event.type === 'load') noteLoaded(real(this.img, 'currentSrc'));
    if (this.state === 'released' || event === this.#lastEvent) return;
    this.#lastEvent = event;
    if (this.isBlocked) return event.stopImmediatePropagation();
    // The browser has not waited for us, and the author's file has come.
    if (this.state === 'held') return this.#release();
    const isFailure = event.type === 'error';
    if (this.isSwapping || isFailure) event.stopImmediatePropagation();
    this.isSwapping = false;
    if (this.#sets[1]) this.#follow();
    if (isFailure) void this.#recover();
    else this.#loaded();
  }

  /** Only an image that has never loaded can be made lazy. Any other goes on naming the picture that it has. */
  #holdBack(): boolean {
    const { img } = this;
    // WebKit gives the URL of a lazy image too.
    const url = (real(img, 'naturalWidth') || !isOverridden(img, 'loading')) && real(img, 'currentSrc');
    if (url && !isOverridden(img, 'srcset')) override(img, 'srcset', `${url.replaceAll(' ', '%20')} 1x`);
    if (!url && realValue(img, 'loading') !== 'lazy') override(img, 'loading', 'lazy');
    return !!url;
  }

  #block(): void {
    const { img } = this;
    this.#stop();
    this.#sets = [];
    this.state = 'held';
    const hasPicture = this.#holdBack();
    for (const tag of this.#tags) if (tag !== img || !hasPicture) override(tag, 'srcset', null);
    if (hasPicture) return;
    override(img, 'src', null);
    if (this.isInDocument) holdBox(img, { width: 0, height: 0 });
  }

  /** A tag that has not changed is not written to, since that would fire `load` again. */
  #restart(): void {
    const { img, active } = this;
    const tags = this.#tags;
    const sets = tags.map((tag) => this.#sets.find((set) => set.tag === tag && set.isCurrent) ?? SourceSet.of(tag)!);
    const isOurs = tags.some((tag) => isOverridden(tag, 'srcset'));
    // Fresh from a cache, the original is on screen already.
    const isOnScreen = !isOurs && real(img, 'complete') && real(img, 'naturalWidth');
    // `sizes="auto"` means something else on a lazy image.
    const isAuto = this.loading !== 'lazy' && tags.some((tag) => /auto/i.test(authoredValue(tag, 'sizes') ?? ''));
    const isElements = (img.getRootNode() as ShadowRoot).host?.localName === 'mri-img' || img.closest('mri-img');
    if (isOnScreen || isAuto || isElements || !sets.every(Boolean) || sets.every((set) => set.picture.hasOriginal)) {
      return this.#release();
    }
    this.#sets = sets;
    if (this.state !== 'held' && this.#chooseSet() === active) {
      for (const set of sets) if (!set.offered) set.offer(set.picture.choose(this.#need!, [])!);
      return;
    }
    this.#stop();
    this.#failed = [];
    this.#hasStarted = false;
    this.state = 'held';
    if (!real(img, 'currentSrc')) this.#holdBack();
  }

  #chooseSet(): SourceSet {
    return this.#sets.find(({ tag }) => tag === this.img || matchMedia((tag as HTMLSourceElement).media).matches)!;
  }

  /** Keeps the watches and the held box in step with the image's place and state. */
  #follow(): void {
    const { img, isInDocument } = this;
    const active = this.#chooseSet();
    if (active !== this.active || !isInDocument) this.#stop();
    this.active = active;
    if (!isInDocument) return;
    clearTimeout(this.#attachTimer);
    watched.add(this);
    active.picture.isShown = true;
    const isShown = this.state === 'shown';
    holdBox(img, isShown ? undefined : active.base);
    if (isShown) {
      pending.delete(this);
      resizes.unobserve(img);
      this.#stopWatch ??= watchNeed({
        host: img,
        base: active.base,
        outgrows: (need) => this.#betterFor(need),
        sharpen: (need) => this.#sharpen(need),
      });
    } else {
      pending.add(this);
      resizes.observe(img);
    }
  }

  #stop(): void {
    clearTimeout(this.#attachTimer);
    watched.delete(this);
    pending.delete(this);
    resizes.unobserve(this.img);
    holdBox(this.img);
    this.#stopWatch?.();
    this.#stopWatch = this.active = this.#model = undefined;
  }

  /** Nobody misses the pictures of a tree that is only kept for later, so those stay lazy until someone asks about them. */
  #awaitAttaching(batch: ReadonlySet<Element>): void {
    const { img, isAwaited } = this;
    const { picture } = this.active!;
    const inherited = picture.variantAt(realValue(img, 'srcset') ?? '');
    // A clone has our attributes, and has begun to load that file.
    if (inherited && this.state === 'held') this.#offer(inherited);
    // Code that waits for a picture in the document often loads its URL in a second `<img>`, only to hear of that.
    this.#model = [...pending].find((other) => isAwaited && batch.has(other.img) && other.active!.picture === picture);
    // One that is connected is in a frame, as when a page is copied to be printed or captured.
    const isDue =
      img.isConnected ||
      realValue(img, 'loading') !== 'lazy' ||
      !!(realValue(img, 'srcset') && isOverridden(img, 'srcset') && !inherited);
    const delay = isDue ? 0 : attachDelay(img, isAwaited);
    const load = (): unknown => this.start(new Map(), isDue)?.();
    if (!delay) load();
    else if (isAwaited || isOverridden(img, 'src') || (this.state === 'held' && !img.parentNode)) {
      this.#attachTimer = setTimeout(load, delay);
    }
  }

  #offerOutside(): void {
    const { picture } = this.active!;
    const need = (this.#model && this.#model.#need) ?? needOutside(this.img, picture);
    if (this.state !== 'held') return;
    if (need) return this.#offer(need);
    picture.atHand.add(picture.variants.at(-1)!);
    this.#release();
  }

  #offer(need: Size): void {
    const { img, active } = this;
    this.state = 'loading';
    this.#need = need;
    for (const set of this.#sets) {
      const { preload, atHand } = set.picture;
      // From the same list the browser picks the file that it has preloaded.
      if (!preload || atHand.size || this.#failed.length || this.#needsAllPixels) {
        const variant = set.picture.choose(this.#needsAllPixels ? set.picture : need, this.#failed);
        // Lazy images slow scrolling down. Chromium stops watching one only if it is given a file that has loaded.
        const isFree = set === active && variant?.hasLoaded && isOverridden(img, 'loading') && img.isConnected;
        if (isFree) set.offered = undefined;
        if (variant) set.offer(variant);
        if (isFree) restore(img, 'loading');
      } else if (realValue(set.tag, 'srcset') !== preload.imageSrcset) {
        set.write(preload.imageSrcset, preload.imageSizes);
      }
    }
    restore(img, 'src');
    this.#hasStarted ||= realValue(img, 'loading') !== 'lazy';
  }

  #swap(set: SourceSet, variant: Variant): void {
    this.isSwapping = true;
    set.offer(variant);
  }

  #loaded(): void {
    const set = (this.#lastLoaded = this.active!);
    const { picture } = set;
    const variant = picture.variantAt(real(this.img, 'currentSrc')) ?? picture.variants.at(-1)!;
    picture.atHand.add(variant);
    this.state = 'shown';
    this.#hasStarted = true;
    this.#failed = [];
    if (!set.offered) this.#swap(set, variant);
    this.#follow();
    this.#endDecodes();
    if (this.#needsAllPixels) void this.#sharpen(picture);
    noteSlide(this.img);
    if (variant.hasLoaded) return;
    variant.hasLoaded = true;
    for (const other of pending) {
      if (other.active!.picture === picture && !other.#hasStarted) other.#offer(other.#need!);
    }
  }

  #betterFor(need: Size): Variant | undefined {
    const { picture, offered } = this.active!;
    const best = picture.choose(need, [])!;
    return best.width > offered!.width ? best : undefined;
  }

  /** The larger file is loaded aside, so that a failure keeps the last good picture. Firefox would also resize that one. */
  async #sharpen(need: Size): Promise<void> {
    const { img } = this;
    const set = this.active!;
    const best = this.#betterFor((this.#need = need));
    if (!best || !(await loadAside(best.url ?? set.url, img))) return;
    // A load that the page has caused comes first, or we would stop its event.
    if (!real(img, 'complete')) await new Promise<void>((resolve) => this.#decodes.push(resolve));
    if (set === this.active && best.width > set.offered!.width) this.#swap(set, best);
  }

  async #recover(): Promise<void> {
    const set = this.active!;
    const { offered, picture } = set;
    const variant = offered ?? picture.variants[0]!;
    const isCurrent = (): boolean => set === this.active && offered === set.offered;
    let error: Event | undefined;
    // The page hears once that the network has failed, as it would have done.
    const isWanted = (): boolean => {
      if (!error && isCurrent()) this.img.dispatchEvent((this.#lastEvent = error = new Event('error')));
      this.#endDecodes();
      return isCurrent() && this.img.isConnected;
    };
    // The author's own file fails once more, and the page hears of that.
    if (!variant.url) return this.#release();
    this.#hasStarted = true;
    // Offline, another `<source>`'s picture is better than none.
    const next = await recover(variant, this.#need!, [set, ...this.#sets], isWanted, this.img);
    if (!isCurrent() || (error && !next && !this.img.isConnected)) return;
    if (!next) this.#failed.push(variant);
    this.isSwapping = this.state === 'shown';
    set.offer(next || picture.choose(this.#need!, this.#failed)!, next === variant);
  }

  #endDecodes(): void {
    for (const resolve of this.#decodes.splice(0)) resolve();
  }

  #release(): void {
    this.#stop();
    this.state = 'released';
    this.#sets = [];
    this.#tags.forEach(releaseSrcset);
    restore(this.img, 'loading');
    this.#endDecodes();
  }
}
