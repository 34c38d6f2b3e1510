import { scaleSize, type Size } from '../core/helpers/size.js';
import { resolveUrl } from '../core/protocol/names.js';
import { LISTING, type SiteListing } from '../core/protocol/site-listing.js';
import { atWidth } from '../core/selection/ladder.js';

export interface SiteVariant extends Size {
  readonly url: string;
  /** Absent for the author's own file. */
  readonly format?: string;
}

/** The author's `srcset` and `sizes`, and then our `srcset`. It is kept in an attribute, so that a clone has it too. */
type Memory = [srcset: string | null, sizes: string | null, ours?: string];
const MEMORY = 'data-mri-shown';

const absolute = (url: string): string => resolveUrl(url, document.baseURI);

export function setAttribute(element: Element, name: string, value: string | null): void {
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** An `<img>` or a `<source>`, whose `srcset` we fill with one variant at a time. */
export class Slot {
  readonly element: HTMLImageElement | HTMLSourceElement;
  readonly listing: SiteListing;
  /** The picture's natural size, or a guess at it where the author's `sizes` decides. */
  readonly base: Size;
  /** From the smallest up. The author's file is the last. */
  readonly variants: SiteVariant[];
  readonly #memory: Memory;

  constructor(element: HTMLImageElement | HTMLSourceElement) {
    const listing = JSON.parse(element.getAttribute(LISTING)!) as SiteListing;
    const { width, height, src, master = src!, stem, files, density = 1 } = listing;
    this.element = element;
    this.listing = listing;
    this.base = scaleSize(listing, 1 / density);
    this.variants = files
      .split(' ')
      .map((file) => ({ ...atWidth(listing, parseInt(file)), url: absolute(stem + file), format: file.split('.')[1] }));
    this.variants.push({ width, height, url: absolute(master) });
    this.#memory = (JSON.parse(element.getAttribute(MEMORY)!) as Memory | null) ?? [
      element.getAttribute('srcset'),
      element.getAttribute('sizes'),
    ];
  }

  /** The page's own code has not chosen another picture. */
  get isOurs(): boolean {
    return this.#hasOurSrcset && absolute(this.element.src) === absolute(this.listing.src ?? '');
  }

  get #hasOurSrcset(): boolean {
    return this.element.srcset === (this.#memory[2] ?? this.#memory[0] ?? '');
  }

  get offered(): SiteVariant | undefined {
    return this.variants.find(({ url, width }) => this.element.srcset === `${url} ${width}w`);
  }

  /** A width with `sizes` at the base width keeps the natural size, and so the box. A density would lose to `src`. */
  offer({ url, width }: SiteVariant): void {
    this.write(`${url} ${width}w`, this.listing.density ? `${this.base.width}px` : this.#memory[1]);
  }

  write(srcset: string, sizes: string | null): void {
    const { element } = this;
    if (element.getAttribute('sizes') !== sizes) setAttribute(element, 'sizes', sizes);
    if (element.srcset !== srcset) element.srcset = srcset;
    this.#memory[2] = srcset;
    element.setAttribute(MEMORY, JSON.stringify(this.#memory));
  }

  /** Gives the tag back to its author. What the page's code has set stays. */
  release(): void {
    const { element } = this;
    const [srcset, sizes] = this.#memory;
    if (element.sizes === `${this.base.width}px`) setAttribute(element, 'sizes', sizes);
    if (this.#hasOurSrcset && this.#memory[2]) {
      // Chromium would apply the last variant's density to `src`.
      element.srcset = `${element.src} 1x`;
      setAttribute(element, 'srcset', srcset);
    }
    element.removeAttribute(MEMORY);
    element.removeAttribute(LISTING);
  }
}
