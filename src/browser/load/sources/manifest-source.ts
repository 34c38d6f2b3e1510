import { appearanceIn } from '../../../core/appearance/appearance-url.js';
import { MAX_ICON_SIDE } from '../../../core/limits.js';
import type { ManifestImage, Variant } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { namesView } from '../../../core/protocol/names.js';
import { toRequestUrl } from '../../../core/protocol/request-url.js';
import {
  canReplace,
  MAX_FALLBACKS,
  rankVariants,
  vectorNeed,
  type PixelNeed,
} from '../../../core/selection/resolve.js';
import { area, sameSize, type Size } from '../../../core/helpers/size.js';
import { fetchInline } from '../batches/fetch-inline.js';
import { lookUp } from '../manifests/look-up.js';
import { nextAttempt, page } from '../page/page.js';
import { askWorker } from '../worker/ask-worker.js';
import { rememberShown, shownBefore } from '../worker/shown.js';
import { workerLink } from '../worker/worker-link.js';
import { isCached, openAgain, unreachable } from './network-failure.js';
import { naturalSize, openFile, openImage } from './open-image.js';
import { safeUrl } from './safe-url.js';
import type { LoadOptions, Picture, Source } from './source.js';

/** A variant of unknown length is taken for small up to this many pixels. */
const SMALL_AREA = MAX_ICON_SIDE ** 2;

const nothing = (): undefined => undefined;

/** A frame or a picture-in-picture window may be outside the worker's control though the page is not. */
const goesThroughWorker = ({ ownerDocument = document }: LoadOptions): boolean =>
  workerLink.isUp && (ownerDocument === document || !!ownerDocument.defaultView?.navigator.serviceWorker?.controller);

/** An image that a manifest lists. Each way of getting it falls through to the next. */
export class ManifestSource implements Source {
  readonly base: Size;
  readonly placeholder?: string;
  readonly #url: string;
  /** It may name a view of an SVG, so it goes on whichever URL the picture is loaded from. */
  readonly #fragment: string;
  readonly #isView: boolean;
  #image: ManifestImage;

  constructor(url: string, image: ManifestImage) {
    this.#url = url.split('#')[0]!;
    this.#fragment = url.slice(this.#url.length);
    this.#isView = namesView(url);
    this.#image = image;
    this.base = { width: image.width, height: image.height };
    this.placeholder = image.placeholder;
  }

  pick(need: Size, shown?: Variant): Variant {
    const ranked = rankVariants(this.#image.variants, this.#asked(need));
    const best = ranked[0]!;
    const atHand = (each: Variant): unknown => each.url === shown?.url || shownBefore(this.#url, each.url);
    return ranked.find((each) => canReplace(this.#image, each, best) && atHand(each)) ?? best;
  }

  async load(variant: Variant, need: Size, options: LoadOptions): Promise<Picture> {
    const wanted = await this.#loadWanted(variant, this.#asked(need), options).catch(nothing);
    const picture = wanted ?? (await this.#recover(variant, need, options));
    if (picture) return picture;
    throw new MriError('image-unavailable', `No variant of ${this.#url} loaded. Run "mri-img check".`);
  }

  async #loadWanted(variant: Variant, need: Size, options: LoadOptions): Promise<Picture | undefined> {
    const picture = await this.#inline(variant, need, options);
    return picture ?? (await this.#throughWorker(need, options, options.attempt)) ?? this.#direct(variant, options);
  }

  /** The worker picks by the need alone, so it holds all that the choice depends on, and no more. */
  #asked({ width, height, cssWidth = width }: PixelNeed): PixelNeed {
    if (this.#isView) return vectorNeed(cssWidth);
    return this.#image.variants.some(({ drawnFor }) => drawnFor) ? { width, height, cssWidth } : { width, height };
  }

  async #inline(variant: Variant, need: Size, options: LoadOptions): Promise<Picture | undefined> {
    if (!this.#isSmall(variant, need) || page.settings.batch === false) return;
    // A batch is sent with the default credentials and referrer.
    if (options.crossOrigin === 'use-credentials' || options.referrerPolicy) return;
    const inline = await fetchInline(this.#url, need, variant);
    if (!inline) return;
    const node = await openImage(inline.dataUrl + this.#fragment, options).catch(nothing);
    return node && { ...inline, node };
  }

  /** The build gives the length of every small file. */
  #isSmall(variant: Variant, need: Size): boolean {
    if (variant.bytes) return true;
    return !this.#image.immutable && area(variant.width < Infinity ? variant : need) <= SMALL_AREA;
  }

  async #throughWorker(
    need: Size,
    options: LoadOptions,
    attempt?: number,
    isLast?: boolean,
  ): Promise<Picture | undefined> {
    if (!goesThroughWorker(options)) return;
    const requestUrl = toRequestUrl(this.#url, need, attempt);
    const node = await openImage(requestUrl + this.#fragment, options).catch(nothing);
    if (options.signal?.aborted) return;
    if (!node) {
      if (isLast || !(await askWorker('drop', requestUrl))) return;
      return this.#throughWorker(need, options, nextAttempt(), true);
    }
    // An `<img>` hides its response's headers, so the worker is asked what it sent. If it has restarted since, the
    // picture's own size tells.
    const report = await askWorker('report', requestUrl, { patience: 1000 });
    const size = naturalSize(node);
    const variant = rankVariants(this.#image.variants, need).find(
      (each) => sameSize(each, size) || each.width === Infinity,
    );
    return { node, ...(report ?? { variant: variant ?? { url: this.#url, ...size }, from: 'cache' }) };
  }

  async #direct(variant: Variant, options: LoadOptions): Promise<Picture | undefined> {
    const node = await safeUrl(this.#url, variant.url, options.signal)
      .then((url) => openFile(url + this.#fragment, options))
      .catch(nothing);
    return node && this.#fetchedByPage(node, variant, options);
  }

  /** The worker is given the file later, once there is one. */
  #fetchedByPage(node: HTMLElement, variant: Variant, { crossOrigin }: LoadOptions): Picture {
    rememberShown({ url: this.#url, variant, credentials: crossOrigin === 'use-credentials' ? 'include' : undefined });
    return { node, variant, from: 'network' };
  }

  async #recover(failed: Variant, need: Size, options: LoadOptions): Promise<Picture | undefined> {
    options.signal?.throwIfAborted();
    // A handler makes every variant from one file, so the others would only add to its load.
    if (this.#image.unlisted?.isFromHandler) return;
    // After a deploy the manifest may be out of date.
    if (this.#image.immutable) this.#image = (await lookUp(this.#url, true)) ?? this.#image;
    const isListed = this.#image.variants.some(({ url }) => url === failed.url);
    let node;
    try {
      if (isListed) node = await openAgain(failed.url + this.#fragment, this.#url, options);
    } catch {
      options.signal?.throwIfAborted();
      const cached = await this.#substitute(failed, need, options, isCached);
      if (!cached) throw unreachable(failed.url);
      return { ...cached, standIn: 'unreachable' };
    }
    if (node) return this.#fetchedByPage(node, failed, options);
    return this.#substitute(failed, need, options, () => true);
  }

  /** The next best of the files that `mayTry` allows, and last the base file. */
  async #substitute(
    failed: Variant,
    need: Size,
    options: LoadOptions,
    mayTry: (url: string) => unknown,
  ): Promise<Picture | undefined> {
    const ranked = rankVariants(this.#image.variants, need);
    for (const variant of ranked.slice(0, MAX_FALLBACKS)) {
      if (variant.url === options.shown?.url) return;
      if (variant.url === failed.url || !(await mayTry(variant.url))) continue;
      const picture = await this.#direct(variant, options);
      if (picture) return { ...picture, standIn: variant === ranked[0] ? undefined : 'unknown' };
    }
    // The file under the logical name is the plain artwork.
    if (options.shown || appearanceIn(this.#url) || !(await mayTry(this.#url))) return;
    const node = await openImage(this.#url + this.#fragment, options).catch(nothing);
    return node && { node, variant: { url: this.#url, ...naturalSize(node) }, from: 'network', standIn: 'unknown' };
  }
}
