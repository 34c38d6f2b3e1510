import type { Size } from '../core/helpers/size.js';
import { OWN, WAS } from '../core/protocol/site-listing.js';
import { rankVariants } from '../core/selection/resolve.js';
import { afterPaint } from '../delivery/page/after-paint.js';
import { workers } from '../delivery/worker/ask-worker.js';
import { watchNeed } from '../measure/watch-need.js';
import { decodesAvif } from '../net/decodes-avif.js';
import { holdBox } from './hold-box.js';
import { lookUnchanged } from './look-unchanged.js';
import { setAttribute, type SiteVariant, type Slot } from './slot.js';

/** The URLs that some image of this page has shown, which cost nothing to show again. */
const atHand = new Set<string>();

/** Taken for granted until the trial ends, which is nearly always before the first frame. */
let hasAvif = true;
void decodesAvif().then((decodes) => (hasAvif = decodes));

/**
 * An `<img>` whose `srcset` follows its need. The browser's own lazy loading decides when the first variant is fetched, so
 * it always has a real one, which a printer or a reader mode finds too.
 */
export class AdoptedImage {
  readonly #img: HTMLImageElement;
  /** The `<source>`s of its `<picture>`, and then itself. */
  readonly #slots: Slot[];
  /** The one that the browser takes. None while the image is out of the document. */
  #slot?: Slot;
  #watch?: ReturnType<typeof watchNeed>;
  #need: Size = { width: Infinity, height: Infinity };
  #failed: SiteVariant[] = [];
  #hasLoaded: boolean;
  /** The next `load` is that of a sharper file, which the page is not told of. */
  #isSwapping = false;
  readonly #adoption = new AbortController();

  constructor(img: HTMLImageElement, slots: Slot[]) {
    const { signal } = this.#adoption;
    this.#img = img;
    this.#slots = slots;
    this.#hasLoaded = img.complete && img.naturalWidth > 0;
    img.addEventListener('load', (event) => this.#loaded(event), { capture: true, signal });
    img.addEventListener('error', (event) => this.#didFail(event), { capture: true, signal });
    signal.onabort = lookUnchanged(
      img,
      () => (this.#slot?.listing.density ? this.#slot.base : undefined),
      () => void afterPaint().then(() => this.#restoreLoading()),
    );
    // Fresh from a cache, the original is on screen already.
    if (!this.#isOurs || (this.#hasLoaded && !slots.some((slot) => slot.offered))) {
      this.#release();
      return;
    }
    // A page from a file loads nothing lazily in some browsers. The measurement then comes just before the fetch.
    this.resized();
    for (const slot of slots) {
      const preload = document.querySelector<HTMLLinkElement>(`link[imagesrcset*="${slot.listing.stem.slice(-12)}"]`);
      // From the same list the browser picks the file that it has preloaded.
      if (preload && !slot.offered && matchMedia(preload.media).matches) {
        slot.write(preload.imageSrcset, preload.imageSizes);
      } else slot.offer(slot.offered ?? this.#ranked(slot)[0]!);
    }
  }

  get #isOurs(): boolean {
    return this.#slots.every((slot) => slot.isOurs);
  }

  /** Call it when the tag, its place or its size has changed. */
  update(): void {
    if (this.#adoption.signal.aborted) return;
    if (!this.#isOurs) return this.#release();
    const img = this.#img;
    const applies = ({ element }: Slot): boolean =>
      element.parentNode === img.parentNode && matchMedia((element as HTMLSourceElement).media ?? '').matches;
    const slot = img.isConnected ? this.#slots.find(applies) : undefined;
    if (slot !== this.#slot) {
      this.#slot = slot;
      this.#watch?.stop();
      this.#watch =
        slot &&
        watchNeed(img, slot.base, (need) => {
          this.#need = need;
          this.#choose();
        });
    }
    holdBox(img, this.#hasLoaded ? undefined : slot?.base);
  }

  /** This comes after a layout and before the browser looks for lazy images to load, so it gets the measured variant. */
  resized(): void {
    this.update();
    if (!this.#hasLoaded) this.#watch?.hurry();
  }

  /** Best first. A worker with no network may have any one variant. Otherwise a failure stands for its whole format. */
  #ranked({ variants }: Slot): SiteVariant[] {
    const hasFailed = (variant: SiteVariant): boolean =>
      this.#failed.some((each) => each === variant || (each.format === variant.format && !workers?.controller));
    const usable = variants.filter((each) => !hasFailed(each) && (hasAvif || each.format !== 'avif'));
    return rankVariants(usable, this.#need);
  }

  #choose(): void {
    const slot = this.#slot;
    const offered = slot?.offered;
    if (!offered) return;
    const ranked = this.#ranked(slot);
    const best = ranked.find(({ url, width }) => atHand.has(url) && width >= ranked[0]!.width) ?? ranked[0];
    if (!best) return;
    if (!this.#hasLoaded) return slot.offer(best);
    if (best.width <= offered.width) return;
    // It is loaded aside, so that a failure keeps the last good picture. Firefox would also resize the old one meanwhile.
    const next = new Image();
    for (const name of ['crossorigin', 'referrerpolicy']) setAttribute(next, name, this.#img.getAttribute(name));
    next.onload = (): void => {
      if (slot === this.#slot && best.width > (slot.offered?.width ?? Infinity)) this.#swap(slot, best);
    };
    next.src = best.url;
  }

  #swap(slot: Slot, variant: SiteVariant): void {
    this.#isSwapping = true;
    slot.offer(variant);
  }

  #loaded(event: Event): void {
    const { currentSrc } = this.#img;
    if (this.#isSwapping) event.stopImmediatePropagation();
    this.#isSwapping = false;
    this.#hasLoaded = true;
    this.#failed = [];
    atHand.add(currentSrc);
    this.update();
    const slot = this.#slot;
    if (!slot || slot.offered) return;
    const preloaded = slot.variants.find(({ url }) => url === currentSrc);
    if (!preloaded) return this.#release();
    this.#swap(slot, preloaded);
    this.#choose();
  }

  #didFail(event: Event): void {
    this.#hasLoaded = this.#isSwapping = false;
    this.update();
    if (this.#adoption.signal.aborted) return;
    event.stopImmediatePropagation();
    const slot = this.#slot ?? this.#slots.at(-1)!;
    // Offline, another `<source>`'s picture is better than none.
    const sources = [slot, ...this.#slots];
    const tried = sources.flatMap(({ variants }) => variants).find(({ url }) => slot.element.srcset.startsWith(url));
    this.#failed.push(tried ?? slot.variants[0]!);
    const [next] = sources.flatMap((each) => this.#ranked(each));
    // With none left, the author's own file fails once more, and the page hears of that.
    if (next) slot.offer(next);
    else this.#release();
  }

  #restoreLoading(): void {
    const img = this.#img;
    if (img.getAttribute(OWN)?.includes('loading')) setAttribute(img, 'loading', img.getAttribute(WAS + 'loading'));
  }

  #release(): void {
    if (this.#adoption.signal.aborted) return;
    this.#adoption.abort();
    this.#watch?.stop();
    this.#slot = this.#watch = undefined;
    for (const slot of this.#slots) slot.release();
    holdBox(this.#img);
    this.#restoreLoading();
  }
}
