import { scaleSize, type Size } from '../core/helpers/size.js';
import { candidatesOf, givesSameBox, type Candidate } from '../core/protocol/site-listing.js';
import { urlToLoad } from './load-aside.js';
import { authoredValue, isOverridden, override, realValue, restore, setRealValue } from './overrides.js';
import { absolute, pictureAt, type Picture, type Variant } from './pictures.js';

export type ImageTag = HTMLImageElement | HTMLSourceElement;

/** It has no size, as an image that has not loaded has none. */
const BLANK = "data:image/svg+xml,%3Csvg%20xmlns='http://www.w3.org/2000/svg'%20width='0'%20height='0'/%3E 1w";

/** The tags that can give an `<img>` its picture: the `<source>`s before it, and itself. */
export function tagsOf(img: HTMLImageElement): ImageTag[] {
  const siblings = img.parentElement?.localName === 'picture' ? [...img.parentElement.children] : [];
  const sources = siblings.slice(0, siblings.indexOf(img)).filter((tag) => authoredValue(tag, 'srcset'));
  return [...(sources as ImageTag[]), img];
}

export const authoredCandidates = (tag: Element): Candidate[] =>
  candidatesOf(tag.localName === 'img' ? realValue(tag, 'src') : null, authoredValue(tag, 'srcset'));

/** Keeps the browser from fetching the author's files. A picture that is on screen stays there. */
export function holdSrcset(tag: Element): void {
  if (!isOverridden(tag, 'srcset')) override(tag, 'srcset', BLANK);
}

export function releaseSrcset(tag: ImageTag): void {
  restore(tag, 'sizes');
  // Chromium would apply the last variant's density to `src`.
  if (isOverridden(tag, 'srcset') && tag.src) setRealValue(tag, 'srcset', `${tag.src} 1x`);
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

  /** Undefined unless the tag's files are all one picture, which has variants. */
  static of(tag: ImageTag): SourceSet | undefined {
    const candidates = authoredCandidates(tag);
    const largest = candidates.at(-1);
    const picture = largest && pictureAt(largest.url);
    const fits = (each: Candidate): boolean => {
      const other = pictureAt(each.url);
      return !other || givesSameBox(each, other, largest!, picture!);
    };
    return picture && candidates.every(fits) ? new SourceSet(tag, picture, largest) : undefined;
  }

  private constructor(tag: ImageTag, picture: Picture, { url, value, unit }: Candidate) {
    this.tag = tag;
    this.picture = picture;
    this.url = absolute(url);
    if (unit === 'x') this.naturalSize = scaleSize(picture, 1 / value);
  }

  get base(): Size {
    return this.naturalSize ?? this.picture;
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
    if (sizes) override(this.tag, 'sizes', sizes);
    else restore(this.tag, 'sizes');
    override(this.tag, 'srcset', srcset);
  }
}
