import { scaleSize, type Size } from '../../core/helpers/size.js';
import { candidatesOf, DECODED_BY_ALL, givesSameBox, type Candidate } from '../../core/protocol/site-listing.js';
import { splitSrcset } from '../../core/selection/srcset.js';
import { urlToLoad } from './load-aside.js';
import { real, realValue, setRealValue } from './native.js';
import { authoredValue, isOverridden, override, restore } from './overrides.js';
import { absolute, pictureAt, type Picture, type Variant } from './pictures.js';

export type ImageTag = HTMLImageElement | HTMLSourceElement;

/** The tags that page code has written to since they were read. Even the same value loads a picture again. */
export const rewritten = new WeakSet<Element>();

/** The tags that can give an `<img>` its picture: the `<source>`s before it, and itself. */
export function tagsOf(img: HTMLImageElement): ImageTag[] {
  const siblings = img.parentElement?.localName === 'picture' ? [...img.parentElement.children] : [];
  const isSource = (tag: Element): unknown => tag.localName === 'source' && authoredValue(tag, 'srcset');
  return [...(siblings.slice(0, siblings.indexOf(img)).filter(isSource) as ImageTag[]), img];
}

export const authoredCandidates = (tag: Element): Candidate[] =>
  candidatesOf(tag.localName === 'img' ? authoredValue(tag, 'src') : null, authoredValue(tag, 'srcset'));

/** It changes with all that the author can say about a tag's picture. */
export const describe = (tag: Element): string =>
  JSON.stringify(['src', 'srcset', 'type'].map((name) => authoredValue(tag, name)));

export function releaseSrcset(tag: ImageTag): void {
  restore(tag, 'sizes');
  restore(tag, 'src');
  // Chromium would apply the last variant's density to `src`.
  if (isOverridden(tag, 'srcset') && realValue(tag, 'src')) setRealValue(tag, 'srcset', `${tag.src} 1x`);
  restore(tag, 'srcset');
}

/** The picture that an `<img>` or a `<source>` names. We fill the tag's `srcset` with one variant of it at a time. */
export class SourceSet {
  readonly tag: ImageTag;
  readonly picture: Picture;
  /** Of the author's largest file. */
  readonly url: string;
  /** The natural size. Absent where the author's `sizes` decides it. */
  readonly naturalSize?: Size;
  offered?: Variant;
  readonly #candidates: Candidate[];
  readonly #authored: string;

  /** Undefined unless the tag's files are all one picture, which has variants, and its choice among them is a plain one. */
  static of(tag: ImageTag): SourceSet | undefined {
    const candidates = authoredCandidates(tag).map((each) => ({ ...each, url: absolute(each.url) }));
    const largest = candidates.at(-1);
    const picture = largest && pictureAt(largest.url);
    const fits = (each: Candidate, i: number): boolean => {
      const other = pictureAt(each.url);
      const isDistinct = each.unit === largest!.unit && each.value !== candidates[i + 1]?.value;
      return isDistinct && (!other || givesSameBox(each, other, largest!, picture!));
    };
    // Browsers have rules of their own for a descriptor that is not a plain one.
    const isPlain = splitSrcset(authoredValue(tag, 'srcset') ?? '').every(({ value }) => value);
    const isKnown = picture && isPlain && DECODED_BY_ALL.test(realValue(tag, 'type') ?? '') && candidates.every(fits);
    return isKnown ? new SourceSet(tag, picture, candidates) : undefined;
  }

  private constructor(tag: ImageTag, picture: Picture, candidates: Candidate[]) {
    const { url, value, unit } = candidates.at(-1)!;
    this.tag = tag;
    this.picture = picture;
    this.url = url;
    this.#candidates = candidates;
    this.#authored = describe(tag);
    if (unit === 'x') this.naturalSize = scaleSize(picture, 1 / value);
    rewritten.delete(tag);
  }

  get base(): Size {
    return this.naturalSize ?? this.picture;
  }

  get isCurrent(): boolean {
    return !rewritten.has(this.tag) && describe(this.tag) === this.#authored;
  }

  /** The file that a browser would have chosen among the author's, and its width in pixels. */
  chosen(img: HTMLImageElement): { url: string; width: number } {
    const { naturalSize } = this;
    const needed = (naturalSize?.width ?? real(img, 'naturalWidth')) * devicePixelRatio;
    const files = this.#candidates.map(({ url, value }) => ({ url, width: value * (naturalSize?.width ?? 1) }));
    return files.find(({ width }) => width >= needed) ?? files.at(-1)!;
  }

  /** A width with `sizes` at the base width keeps the natural size, and so the box. A density would lose to `src`. */
  offer(variant: Variant, isRetry?: boolean): void {
    if (variant === this.offered && !isRetry) return;
    this.offered = variant;
    this.write(
      `${urlToLoad(variant.url ?? this.url, isRetry)} ${variant.width}w`,
      this.naturalSize && `${this.naturalSize.width}px`,
    );
  }

  write(srcset: string, sizes?: string): void {
    // WebKit chooses after each write, and the preload's list must not meet the `sizes` of one variant.
    override(this.tag, 'srcset', srcset);
    if (sizes) override(this.tag, 'sizes', sizes);
    else restore(this.tag, 'sizes');
  }
}
