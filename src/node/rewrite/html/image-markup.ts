import { cssUrl } from '../../../core/helpers/css-url.js';
import { maskStyle } from '../../../core/appearance/mask-style.js';
import { SIZE_ATTRIBUTE } from '../../../core/box-attributes.js';
import { avifSource, childSrcset, defaultSizes, monochromeSources } from '../../markup/child-sources.js';
import { attributesText, openTag } from '../../markup/html.js';
import { MARKUP_ATTRIBUTE } from './marks.js';
import { isIcon, type PageImage } from './page-images.js';
import type { Page } from '../page/page.js';
import type { PageUrls } from '../page/page-urls.js';
import { attribute, has, type Tag } from '../page/parsed-page.js';

const SHARED = ['src', 'alt', 'width', 'height', 'crossorigin', 'referrerpolicy'];
const FOR_FIRST = ['fetchpriority', 'decoding', 'draggable'];

const startOfContent = (tag: Tag): number => tag.sourceCodeLocation!.startTag!.endOffset;

const writerFor =
  (tag: Tag, urls: PageUrls) =>
  (variant: string): string =>
    urls.write(variant, attribute(tag, 'src')!);

/** `auto` is for lazy images only. */
const sizesOf = ({ tag, drawn }: PageImage): string =>
  attribute(tag, 'sizes')
    ?.replace(/^\s*auto\s*(,|$)/i, '')
    .trim() || defaultSizes(drawn.width);

function sources(each: PageImage, urls: PageUrls): string {
  const { tag, url, image, drawn, isMonochrome } = each;
  const write = writerFor(tag, urls);
  if (isMonochrome) {
    const crossorigin = has(tag, 'crossorigin') ? undefined : '';
    return attributesText({ crossorigin, ...monochromeSources(image, url, drawn.width, write) });
  }
  return attributesText({ srcset: childSrcset(image, url, drawn.width, write), sizes: sizesOf(each) });
}

/** A bare `srcset` cannot offer two formats. */
function withAvif(img: string, each: PageImage, urls: PageUrls): string {
  const { tag, url, image, drawn, isMonochrome } = each;
  const source = isMonochrome ? undefined : avifSource(image, url, drawn.width, writerFor(tag, urls));
  return source
    ? `<picture ${MARKUP_ATTRIBUTE}>${openTag('source', { ...source, sizes: sizesOf(each) })}${img}</picture>`
    : img;
}

/** For readers and crawlers with no scripts. */
export function addFallback(page: Page, tag: Tag, more = page.copyAttributes(tag, ['srcset', 'sizes'])): void {
  page.addElement(
    startOfContent(tag),
    `<noscript ${MARKUP_ATTRIBUTE}><img${page.copyAttributes(tag, SHARED)}${more}></noscript>`,
  );
}

/** Gives an element its base size and a child. `first` is that child, or says whether its `<img>` is to load at once. */
export function addMarkup(page: Page, each: PageImage, first: string | boolean, hasFile: boolean): void {
  const { tag, image } = each;
  const { urls } = page;
  page.setAttribute(tag, SIZE_ATTRIBUTE, `${image.width}x${image.height}`);
  if (typeof first === 'string') {
    page.addElement(startOfContent(tag), first);
  } else if (first) {
    const copied = page.copyAttributes(tag, [...SHARED, ...FOR_FIRST]);
    page.addElement(
      startOfContent(tag),
      withAvif(`<img ${MARKUP_ATTRIBUTE}${copied}${sources(each, urls)}>`, each, urls),
    );
  } else {
    // On a wall, the hashes of every icon's variants would weigh more than the page.
    const isBrief = isIcon(each) && hasFile && !has(tag, 'appearance');
    const style = each.isMonochrome ? maskStyle(cssUrl(attribute(tag, 'src')!.trim())) : undefined;
    addFallback(page, tag, isBrief ? attributesText({ style }) : sources(each, urls));
  }
}
