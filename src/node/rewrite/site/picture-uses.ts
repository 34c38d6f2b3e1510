import { candidatesOf, DECODED_BY_ALL, type Candidate } from '../../../core/protocol/site-listing.js';
import { isHidden } from '../html/page-images.js';
import type { Page } from '../page/page.js';
import { attribute, keyword, lineage, type Tag } from '../page/parsed-page.js';
import { backgroundsIn, mayApply, suitsPhone, type SiteSheets } from './site-sheets.js';

/** One place where a page names a picture. */
export interface Use {
  /** `lazy` is an attribute that a lazy loader copies into `src`. */
  readonly kind: 'img' | 'lazy' | 'poster' | 'background';
  /** Absent for a rule of a style sheet. */
  readonly tag?: Tag;
  /** The URL of the largest file. */
  readonly url: string;
  /** Of an `<img>` or a `<source>`: all its files, with whole URLs and the largest last. */
  readonly candidates?: readonly Candidate[];
  /** The `url` of each tag in its `<picture>`. They get lighter files together or not at all. */
  readonly group?: readonly string[];
  /** Whether a phone shows it, as far as the markup tells. */
  readonly isSeen: boolean;
  /** In CSS pixels, where the tag tells. */
  readonly width?: number;
  readonly alt?: string;
  /** Why it keeps its original in this place. */
  readonly reason?: string;
}

/** The tags that can give an `<img>` its picture: the `<source>`s before it, and itself. */
function tagsOf(img: Tag): Tag[] {
  const siblings = img.parentNode!.nodeName === 'picture' ? img.parentNode!.childNodes : [];
  const sources = siblings.slice(0, siblings.indexOf(img)).filter((node): node is Tag => node.nodeName === 'source');
  return [...sources, img];
}

function imageUses(page: Page, img: Tag, kind: 'img' | 'lazy'): Use[] {
  const written = (tag: Tag, name: string): string | undefined =>
    kind === 'img' ? attribute(tag, name) : (attribute(tag, `data-${name}`) ?? attribute(tag, `data-lazy-${name}`));
  const sets = tagsOf(img).flatMap((tag) => {
    const candidates = candidatesOf(tag === img ? written(tag, 'src') : undefined, written(tag, 'srcset')).flatMap(
      (each) => ({ ...each, url: page.urls.resolve(each.url) ?? '' }),
    );
    return candidates.length ? { tag, candidates, url: candidates.at(-1)!.url } : [];
  });
  const isKnown = sets.every(({ tag }) => DECODED_BY_ALL.test(keyword(tag, 'type')));
  const seen = isHidden(img) ? undefined : sets.find(({ tag }) => suitsPhone(keyword(tag, 'media')));
  const shared = {
    kind,
    group: sets.map(({ url }) => url),
    width: Number(/^\s*(\d+)\s*(px)?\s*$/.exec(attribute(img, 'width') ?? '')?.[1]) || undefined,
    alt: attribute(img, 'alt'),
    reason: isKnown ? undefined : 'its <picture> offers AVIF or another new format',
  };
  return sets.map((set) => ({ ...shared, ...set, isSeen: set === seen }));
}

function usesInTag(page: Page, tag: Tag): Use[] {
  const isImage = tag.tagName === 'img' && !lineage(tag).some(({ tagName }) => tagName === 'mri-img');
  const poster = tag.tagName === 'video' && page.urls.of(tag, 'poster');
  const style = tag.sourceCodeLocation?.attrs?.style && attribute(tag, 'style');
  const backgrounds = style ? backgroundsIn(style, page.urls.base) : [];
  return [
    ...(isImage ? imageUses(page, tag, 'img') : []),
    ...(isImage && page.hasScripts ? imageUses(page, tag, 'lazy') : []),
    ...(poster ? [{ kind: 'poster', tag, url: poster, isSeen: !isHidden(tag) } as const] : []),
    ...backgrounds.map(({ url, reason }): Use => ({ kind: 'background', tag, url, reason, isSeen: !isHidden(tag) })),
  ];
}

function reasonAgainstPage({ csp, tags }: Page): string | undefined {
  if (csp.forbids('script')) return "the page's policy allows no script";
  return tags[0]!.attrs.some(({ name }) => /^(amp|⚡)$/.test(name)) ? 'an AMP page allows no script' : undefined;
}

/** Every picture that a page's tags and style sheets name, in their order. */
export function findUses(page: Page, sheets: SiteSheets): Use[] {
  const applies = mayApply(page);
  const inSheets = sheets
    .of(page)
    .flatMap(({ backgrounds }) => backgrounds)
    .map(({ url, reason, selector }): Use => ({ kind: 'background', url, reason, isSeen: applies(selector) }));
  const uses = [...inSheets, ...page.tags.flatMap((tag) => usesInTag(page, tag))].filter(({ url }) => url);
  const reason = reasonAgainstPage(page);
  return reason ? uses.map((use) => ({ ...use, reason })) : uses;
}

export const canRunScript = (page: Page): boolean => !reasonAgainstPage(page);
