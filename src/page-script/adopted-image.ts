import type { Size } from '../core/helpers/size.js';
import { DECODED_BY_ALL } from '../core/protocol/site-listing.js';
import { atWidth } from '../core/selection/ladder.js';
import { afterPaint } from '../delivery/page/after-paint.js';
import type { Placements } from '../measure/ancestry.js';
import { readLayout } from '../measure/measure.js';
import { watchNeed } from '../measure/watch-need.js';
import { attachDelay, isLinked } from './detached.js';
import { holdBox } from './hold-box.js';
import { loadAside } from './load-aside.js';
import { authoredValue, isOverridden, override, realValue, restore } from './overrides.js';
import { needsManifest, type Variant } from './pictures.js';
import { recover } from './recover.js';
import { neighboursOf, watchSlides } from './slides.js';
import { authoredCandidates, holdSrcset, releaseSrcset, SourceSet, tagsOf, type ImageTag } from './source-set.js';

/** Page code cannot change these, so they tell what the browser has really done. */
const NATIVE = Object.getOwnPropertyDescriptors(HTMLImageElement.prototype);

export const images = new WeakMap<EventTarget, AdoptedImage>();
/** The images that page code waits for. They must load wherever they are. */
export const awaited = new WeakSet<EventTarget>();
/** Those in the document whose variant has not come yet. */
export const pending = new Set<AdoptedImage>();

/** This comes after a layout and before the browser looks for lazy images to load, so it gets the measured variant. */
const resizes = new ResizeObserver((entries) => {
  const known: Placements = new Map();
  for (const write of entries.map(({ target }) => images.get(target)!.resized(known))) write();
});

const noteSlide = watchSlides(
  (img) => pending.has(images.get(img)!) && authoredValue(img, 'loading') !== 'lazy',
  (img) => images.get(img)!.loadNow(),
);

/**
 * An `<img>` whose `srcset` follows its need. The browser's own lazy loading decides when the first variant is fetched, so
 * it always has a real one, which a printer or a reader mode finds too.
 */
export class AdoptedImage {
  /** `held` fetches nothing, until the manifest has come or the image is in the document. */
  state: 'released' | 'held' | 'loading' | 'shown' = 'released';
  /** Of the tag that the browser takes. */
  active?: SourceSet;
  readonly #img: HTMLImageElement;
  /** The author's attributes, as they were when `#sets` was read from them. */
  #authored?: string;
  #tags: ImageTag[] = [];
  #sets: SourceSet[] = [];
  #need!: Size;
  #failed: Variant[] = [];
  /** Its download has begun, so another variant would waste it. */
  #hasStarted = false;
  /** The next `load` is that of another variant, which the page is not told of. */
  isSwapping = false;
  #lastEvent?: Event;
  #stopWatch?: () => void;
  #attachTimer?: ReturnType<typeof setTimeout>;

  constructor(img: HTMLImageElement) {
    this.#img = img;
    for (const type of ['load', 'error']) EventTarget.prototype.addEventListener.call(img, type, this, true);
  }

  get #isInDocument(): boolean {
    return this.#img.isConnected && this.#img.ownerDocument === document;
  }

  /**
   * Call it when the tag or its place has changed, and then `measure()`. `batch` has the tags that changed with it. Returns
   * whether it waits for the manifest.
   */
  update(mayWait: boolean, batch: ReadonlySet<Element>): boolean {
    const img = this.#img;
    const tags = tagsOf(img);
    const candidates = tags.map(authoredCandidates);
    const authored = JSON.stringify(candidates);
    const hasChanged = authored !== this.#authored || tags.some((tag, i) => tag !== this.#tags[i]);
    if (hasChanged) {
      const mustWait = mayWait && candidates.some((all) => all[0] && needsManifest(all.at(-1)!.url));
      this.#restart(tags, mustWait ? undefined : authored);
      if (mustWait) return true;
    }
    if (this.state === 'released') return false;
    this.#follow();
    if (this.#isInDocument) {
      if (awaited.has(img) && this.state !== 'shown') void afterPaint().then(() => this.loadNow());
    } else if (this.state === 'held') this.#awaitAttaching(batch);
    else if (awaited.has(img)) restore(img, 'loading');
    return false;
  }

  /** Reads the layout, and returns what is to be done once every image has read it. */
  measure(known: Placements, standIns: HTMLImageElement[] = []): (() => void) | undefined {
    if (!pending.has(this) || this.#hasStarted) return undefined;
    const { base } = this.active!;
    const all = [this.#img, ...standIns].map((img) => readLayout(img, base, known));
    const shown = all.find(({ isShown }) => isShown);
    // Nobody knows how large a hidden image will be, but it is seldom wider than the screen.
    this.#need = shown?.need ?? atWidth(base, Math.min(all[0]!.need.width, innerWidth * devicePixelRatio || Infinity));
    return () => this.#offer();
  }

  /** The same, once it has been laid out. One that is in view starts to load. */
  resized(known: Placements): () => void {
    // A media query may have chosen another `<source>`.
    if (this.#sets[1]) this.#follow();
    const write = this.measure(known);
    const { width, top, bottom, left } = this.#img.getBoundingClientRect();
    const isInView = width > 0 && top < innerHeight && bottom > 0 && left < innerWidth;
    this.#hasStarted ||= isInView;
    return () => {
      write?.();
      if (!isInView) return;
      restore(this.#img, 'loading');
      // Smaller showings of the picture can share this download.
      if (this.active?.offered) this.active.picture.atHand.add(this.active.offered);
    };
  }

  /** Stops waiting until it is near the screen. A hidden slide gets the size of a visible one beside it. */
  loadNow(): void {
    if (!pending.has(this) || !isOverridden(this.#img, 'loading')) return;
    this.measure(new Map(), neighboursOf(this.#img))?.();
    restore(this.#img, 'loading');
    this.#hasStarted ||= realValue(this.#img, 'loading') !== 'lazy';
  }

  /** It hears an event at the document, before the page's listeners there, and otherwise at the tag. */
  handleEvent(event: Event): void {
    if (this.state === 'released' || event === this.#lastEvent) return;
    this.#lastEvent = event;
    const isFailure = event.type === 'error';
    if (this.state === 'held' || this.isSwapping || isFailure) event.stopImmediatePropagation();
    this.isSwapping = false;
    if (this.state === 'held') return;
    if (this.#sets[1]) this.#follow();
    if (isFailure) void this.#recover();
    else this.#loaded();
  }

  /** With no `authored`, the tags are to be read again when the manifest has come. */
  #restart(tags: ImageTag[], authored: string | undefined): void {
    const img = this.#img;
    const sets = authored
      ? tags.map((tag) => DECODED_BY_ALL.test(realValue(tag, 'type') ?? '') && SourceSet.of(tag))
      : [];
    // Fresh from a cache, the original is on screen already.
    const isOnScreen =
      NATIVE.complete.get!.call(img) &&
      NATIVE.naturalWidth.get!.call(img) &&
      !tags.some((tag) => isOverridden(tag, 'srcset'));
    const isElements = (img.getRootNode() as ShadowRoot).host?.localName === 'mri-img' || img.closest('mri-img');
    this.#stop();
    for (const tag of this.#tags) if (!tags.includes(tag)) releaseSrcset(tag);
    this.#authored = authored;
    this.#tags = tags;
    this.#sets = sets as SourceSet[];
    this.#failed = [];
    this.#hasStarted = this.isSwapping = false;
    this.state = 'held';
    if (isOnScreen || isElements || !sets.every(Boolean)) return this.#release();
    if (realValue(img, 'loading') !== 'lazy') override(img, 'loading', 'lazy');
    if (!authored && img.isConnected) tags.forEach(holdSrcset);
  }

  /** Keeps the watches and the held box in step with the image's place and state. */
  #follow(): void {
    const img = this.#img;
    const active = this.#sets.find(({ tag }) => tag === img || matchMedia((tag as HTMLSourceElement).media).matches)!;
    const isInDocument = this.#isInDocument;
    if (active !== this.active || !isInDocument) this.#stop();
    this.active = active;
    if (!isInDocument) return;
    clearTimeout(this.#attachTimer);
    active.picture.isShown = true;
    const isShown = this.state === 'shown';
    holdBox(img, isShown ? undefined : active.base);
    if (isShown) {
      pending.delete(this);
      resizes.unobserve(img);
      this.#stopWatch ??= watchNeed(img, {
        base: active.base,
        outgrows: (need) => active.picture.choose(need, [])!.width > active.offered!.width,
        sharpen: (need) => this.#sharpen(need),
      });
    } else {
      pending.add(this);
      resizes.observe(img);
    }
  }

  #stop(): void {
    clearTimeout(this.#attachTimer);
    pending.delete(this);
    resizes.unobserve(this.#img);
    holdBox(this.#img);
    this.#stopWatch?.();
    this.#stopWatch = this.active = undefined;
  }

  /** Nobody misses the pictures of a tree that is only kept for later, so those wait for as long as it takes. */
  #awaitAttaching(batch: ReadonlySet<Element>): void {
    const img = this.#img;
    const { picture } = this.active!;
    const isAwaited = awaited.has(img);
    if (img.parentNode && !isAwaited && !img.isConnected) return;
    // Code that waits for a picture in the document often loads its URL in a second `<img>`, only to hear of that.
    const model = isAwaited
      ? [...pending].find((other) => batch.has(other.#img) && other.active!.picture === picture)
      : undefined;
    const load = (): void => {
      if (!picture.isShown && !isLinked(picture)) {
        picture.atHand.add(picture.variants.at(-1)!);
        return this.#release();
      }
      // A lightbox may have given it the width at which it will be shown.
      const width = /px$/.test(img.style.width) ? parseFloat(img.style.width) * devicePixelRatio : picture.width;
      this.#need = model ? model.#need : atWidth(picture, width);
      this.#offer();
      this.#hasStarted = true;
      restore(img, 'loading');
    };
    // It is in a frame, as when a page is copied to be printed or captured.
    if (img.isConnected) return load();
    this.#attachTimer = setTimeout(load, attachDelay(img, isAwaited));
  }

  #offer(): void {
    this.state = 'loading';
    for (const set of this.#sets) {
      const { preload, atHand } = set.picture;
      // From the same list the browser picks the file that it has preloaded.
      if (!preload || atHand.size || this.#failed.length) {
        const variant = set.picture.choose(this.#need, this.#failed);
        // Lazy images slow scrolling down. Chromium stops watching one only if its `srcset` is written again.
        const isFree = set === this.active && atHand.has(variant!) && isOverridden(this.#img, 'loading');
        if (isFree) set.offered = undefined;
        if (variant) set.offer(variant);
        if (isFree) restore(this.#img, 'loading');
      } else if (realValue(set.tag, 'srcset') !== preload.imageSrcset) {
        set.write(preload.imageSrcset, preload.imageSizes);
      }
    }
  }

  #swap(set: SourceSet, variant: Variant): void {
    this.isSwapping = true;
    set.offer(variant);
  }

  #loaded(): void {
    const set = this.active!;
    const { picture } = set;
    const known = picture.atHand.size;
    const variant = picture.keep(NATIVE.currentSrc.get!.call(this.#img)) ?? picture.variants.at(-1)!;
    picture.atHand.add(variant);
    this.state = 'shown';
    this.#failed = [];
    if (!set.offered) this.#swap(set, variant);
    this.#follow();
    noteSlide(this.#img);
    if (picture.atHand.size === known) return;
    for (const other of pending) if (other.active!.picture === picture && !other.#hasStarted) other.#offer();
  }

  /** The larger file is loaded aside, so that a failure keeps the last good picture. Firefox would also resize that one. */
  async #sharpen(need: Size): Promise<void> {
    const set = this.active!;
    const best = set.picture.choose((this.#need = need), [])!;
    const isBetter = (): boolean => set === this.active && best.width > set.offered!.width;
    if ((await loadAside(best.url ?? set.url, this.#img)) && isBetter()) this.#swap(set, best);
  }

  async #recover(): Promise<void> {
    const set = this.active!;
    const { offered, picture } = set;
    const variant = offered ?? picture.variants[0]!;
    const isCurrent = (): boolean => set === this.active && offered === set.offered;
    let error: Event | undefined;
    // The page hears once that the network has failed, as it would have done.
    const isWanted = (): boolean => {
      if (!error && isCurrent()) this.#img.dispatchEvent((this.#lastEvent = error = new Event('error')));
      return isCurrent();
    };
    // The author's own file fails once more, and the page hears of that.
    if (!variant.url) return this.#release();
    this.#hasStarted = true;
    // Offline, another `<source>`'s picture is better than none.
    const next = await recover(variant, this.#need, [set, ...this.#sets], isWanted, this.#img);
    if (!isCurrent()) return;
    if (!next) this.#failed.push(variant);
    this.isSwapping = this.state === 'shown';
    set.offer(next || picture.choose(this.#need, this.#failed)!, next === variant);
  }

  #release(): void {
    this.#stop();
    this.state = 'released';
    this.#tags.forEach(releaseSrcset);
    restore(this.#img, 'loading');
  }
}
