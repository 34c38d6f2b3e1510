import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { canReplace, rankVariants, toNeed, type PixelNeed } from '../../../core/selection/resolve.js';
import { sameSize, type Size } from '../../../core/helpers/size.js';
import { deviceScale } from '../../load/page/device-scale.js';
import { pageDocument } from '../../load/page/page-document.js';
import { nextAttempt } from '../../load/page/page.js';
import type { Bitmap } from '../pixels/bitmap.js';
import { fetchFile, fetchVariant } from './fetch-bitmap.js';
import type { ImageOptions } from './multi-resolution-image.js';
import { OnDemandImage } from './on-demand-image.js';
import { LazyVariant, type ResolutionVariant } from './resolution-variant.js';

/** A canvas is taken to have the screen's scale. */
const onThisScreen = ({ width, height }: Size): PixelNeed => toNeed({ width, height, cssWidth: width / deviceScale() });

/** An image whose variants are files. Above its largest bitmap, its vector is drawn at the size asked for. */
export class ListedImage extends OnDemandImage {
  /** Whether a manifest lists it, so that the worker can answer for it. */
  readonly isListed: boolean;
  /** With its appearance. */
  readonly logicalUrl: string;
  readonly #entry: ManifestImage;
  readonly #bitmaps: readonly LazyVariant[];
  readonly #vectors: readonly Variant[];
  #attempt?: number;
  /** Drawing asks for the same size frame after frame. */
  #last?: Size & { readonly variant: ResolutionVariant };

  /** `known` is given where no manifest lists the image: it is the base file, loaded to learn its size. */
  constructor(url: string, entry: ManifestImage, options: ImageOptions, known?: Bitmap) {
    super(entry, options);
    this.isListed = !known;
    this.logicalUrl = url;
    this.#entry = entry;
    const { variants } = entry;
    const files = variants.filter(
      (variant, i) => variant.width < Infinity && !(i && sameSize(variant, variants[i - 1]!)),
    );
    this.#vectors = pageDocument ? variants.filter(({ width }) => width === Infinity) : [];
    this.#bitmaps = Object.freeze(
      files.map((file) => new LazyVariant(this, file, () => (file.url === url && known) || this.#fetch(file, file))),
    );
  }

  override getResolutionVariants(): readonly ResolutionVariant[] {
    return this.#bitmaps.length ? this.#bitmaps : super.getResolutionVariants();
  }

  protected override choose(width: number, height: number): ResolutionVariant {
    const last = this.#last;
    if (last?.width === width && last.height === height && last.variant.bitmap) return last.variant;
    const isLargest = width === Number.MAX_VALUE;
    const vectors = isLargest && this.#bitmaps.length ? [] : this.#vectors;
    const ranked = rankVariants<Variant | LazyVariant>([...this.#bitmaps, ...vectors], onThisScreen({ width, height }));
    const best = ranked[0];
    const variant =
      best instanceof LazyVariant
        ? (ranked.find(
            (each): each is LazyVariant =>
              each instanceof LazyVariant && canReplace(this.#entry, each, best) && !!each.bitmap,
          ) ?? best)
        : super.choose(width, height);
    this.#last = { width, height, variant };
    return variant;
  }

  protected make(size: Size): Promise<Bitmap> {
    return this.#fetch(rankVariants(this.#vectors, onThisScreen(size))[0] ?? this.#entry.variants.at(-1)!, size);
  }

  async #fetch(variant: Variant, size: Size): Promise<Bitmap> {
    if (!this.isListed) return this.#fetchSibling(variant);
    const { bitmap, isStandIn } = await fetchVariant(
      this.logicalUrl,
      this.#entry,
      variant,
      onThisScreen(size),
      this.#attempt,
    );
    if (isStandIn) addEventListener('online', this.#tryAgain, { once: true });
    return bitmap;
  }

  /** One that does not load gives way to the next smaller, down to the base file. */
  async #fetchSibling(variant: Variant): Promise<Bitmap> {
    try {
      return (await fetchFile(variant.url)).bitmap;
    } catch (error) {
      if (variant.url === this.logicalUrl) throw error;
      const base = this.#bitmaps.find(({ url }) => url === this.logicalUrl)!;
      return (this.#bitmaps.findLast(({ width }) => width >= base.width && width < variant.width) ?? base).load();
    }
  }

  readonly #tryAgain = (): void => {
    this.#attempt = nextAttempt();
    this.notifyChanged();
  };
}
