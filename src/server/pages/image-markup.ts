import { SIZE_ATTRIBUTE } from '../../element/box/attribute-rules.js';
import { childSrcset, defaultSizes } from '../child-sources.js';
import { attributesText } from '../html.js';
import { OURS } from './marks.js';
import { isIcon, type PageImage } from './page-images.js';
import type { PageUrls } from './page-urls.js';
import { attribute, type ParsedPage, type Tag } from './parsed-page.js';

const SHARED = ['src', 'alt', 'width', 'height', 'crossorigin', 'referrerpolicy'];
const FOR_FIRST = ['fetchpriority', 'decoding', 'draggable'];

const startOfContent = (tag: Tag): number => tag.sourceCodeLocation!.startTag!.endOffset;

function sources({ tag, url, image, drawn }: PageImage, urls: PageUrls): string {
  // `auto` is for lazy images only.
  const sizes = attribute(tag, 'sizes')
    ?.replace(/^\s*auto\s*(,|$)/i, '')
    .trim();
  return attributesText({
    srcset: childSrcset(image, url, drawn.width, (variant) => urls.write(variant, attribute(tag, 'src')!)),
    sizes: sizes || defaultSizes(drawn.width),
  });
}

/** For readers and crawlers with no scripts. */
export function addFallback(page: ParsedPage, tag: Tag, more = page.copyAttributes(tag, ['srcset', 'sizes'])): void {
  page.insert(startOfContent(tag), `<noscript ${OURS}><img${page.copyAttributes(tag, SHARED)}${more}></noscript>`);
}

/** Gives an element its base size, and an `<img>`: one that loads at once if it is among the first. */
export function addMarkup(page: ParsedPage, urls: PageUrls, each: PageImage, isFirst: boolean): void {
  const { tag, image } = each;
  page.addAttribute(tag, `${SIZE_ATTRIBUTE}="${image.width}x${image.height}"`);
  if (isFirst) {
    const copied = page.copyAttributes(tag, [...SHARED, ...FOR_FIRST]);
    page.insert(startOfContent(tag), `<img ${OURS}${copied}${sources(each, urls)}>`);
  } else {
    // On a wall, the hashes of every icon's variants would weigh more than the page.
    addFallback(page, tag, isIcon(each) ? '' : sources(each, urls));
  }
}
