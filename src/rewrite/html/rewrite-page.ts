import type { Problem } from '../../build/problems.js';
import { SIZE_ATTRIBUTE } from '../../element/box/attribute-rules.js';
import { boxRules } from './box-rules.js';
import type { Doubts } from './img/reasons-to-skip.js';
import { addFallback, addMarkup } from './image-markup.js';
import { isStyleSheet, type ImgRules } from './img/img-rules.js';
import { inlineIcon } from './inline-icons.js';
import { OURS, TAKEN_OVER } from './marks.js';
import { firstImages, pageImage, type PageImage } from './page-images.js';
import { ContentSecurityPolicy } from '../page/content-security-policy.js';
import { setTags } from './page-tags.js';
import { PageUrls } from '../page/page-urls.js';
import { attribute, has, isLink, keyword, ParsedPage, type Tag } from '../page/parsed-page.js';
import type { ServedFolder } from '../folder/served-folder.js';
import { takeOverImages } from './img/take-over.js';

interface PageContext {
  readonly site: ServedFolder;
  readonly imgRules: ImgRules;
  /** Given where `<img>` tags are to be taken over. */
  readonly doubts?: Doubts;
  readonly isBundled?: boolean;
  warn(code: Problem['code'], message: string): void;
}

interface RewrittenPage {
  readonly text: string;
  readonly images: number;
  readonly first: number;
  /** Those of the first whose shapes are in the page. */
  readonly inlined: number;
  readonly takenOver: number;
  /** The URL of the folder that must hold the ready scripts. */
  readonly scriptFolder?: string;
}

const childOf = (host: Tag): Tag | undefined => host.childNodes.find((node) => 'tagName' in node);

function imgIn(host: Tag): Tag | undefined {
  const child = childOf(host);
  const candidates = child?.tagName === 'picture' ? child.childNodes : [child];
  return candidates.find((node): node is Tag => node?.nodeName === 'img');
}

/** Each run starts from the page as it was before the last, and so gives the same result from the same files. */
function withoutEarlierMarkup(page: ParsedPage): ParsedPage {
  for (const tag of page.tags) {
    const isInHost = tag.parentNode?.nodeName === 'mri-img' && ['img', 'picture', 'noscript'].includes(tag.tagName);
    if (has(tag, OURS) && (isInHost || tag.tagName === 'style')) page.remove(tag);
    const child = tag.tagName === 'mri-img' ? childOf(tag) : undefined;
    if (child?.tagName === 'svg' && has(child, OURS)) page.remove(child);
    if (tag.tagName === 'mri-img' && has(tag, SIZE_ATTRIBUTE)) page.removeAttribute(tag, SIZE_ATTRIBUTE);
  }
  return page.reread();
}

/** Before the page's own sheets, but never before the encoding, which counts only in the first 1,024 bytes. */
function placeForStyle(page: ParsedPage): number {
  const isEncoding = (tag: Tag): boolean =>
    tag.tagName === 'meta' && (has(tag, 'charset') || keyword(tag, 'http-equiv') === 'content-type');
  const firstSheet = page.tags.find(isStyleSheet)?.sourceCodeLocation!.startOffset ?? Infinity;
  return Math.max(Math.min(firstSheet, page.headEnd), page.tags.find(isEncoding)?.sourceCodeLocation!.endOffset ?? 0);
}

function forbidsInlineStyle(tag: Tag): boolean {
  const policy = keyword(tag, 'http-equiv') === 'content-security-policy' ? keyword(tag, 'content') : '';
  const [directive] = /style-src[^;]*/.exec(policy) ?? /default-src[^;]*/.exec(policy) ?? [];
  return !!directive && !directive.includes('unsafe-inline');
}

async function listedImages(
  page: ParsedPage,
  urls: PageUrls,
  hosts: Tag[],
  context: PageContext,
): Promise<PageImage[]> {
  const { site, warn } = context;
  const images: PageImage[] = [];
  for (const tag of hosts) {
    const url = urls.of(tag, 'src');
    if (!tag.sourceCodeLocation?.endTag) {
      warn('bad-option', 'An <mri-img> is not closed, and hides what follows it. Write </mri-img> after it.');
      continue;
    }
    if (!url || childOf(tag)) continue;
    const listing = has(tag, 'srcset') ? undefined : await site.find(url, urls.manifests);
    if (listing) {
      images.push(pageImage(tag, listing));
      continue;
    }
    addFallback(page, tag);
    if (new URL(url).origin === new URL(site.url).origin && !site.fileAt(url)) {
      warn(
        'missing-file',
        `Neither a manifest nor a file is there for ${new URL(url).pathname}. Build the images first, or give the site's base.`,
      );
    }
  }
  return images;
}

export async function rewritePage(text: string, pageUrl: string, context: PageContext): Promise<RewrittenPage> {
  const { site, imgRules, doubts, isBundled, warn } = context;
  let page = withoutEarlierMarkup(new ParsedPage(text));
  const urls = new PageUrls(page, pageUrl);
  const takenOver = doubts ? await takeOverImages(page, urls, site, () => doubts.about(page, urls), warn) : 0;
  page = page.reread();
  const hosts = page.tags.filter(({ tagName }) => tagName === 'mri-img');
  if (!hosts.length) return { text: page.toString(), images: 0, first: 0, inlined: 0, takenOver };

  const images = await listedImages(page, urls, hosts, context);
  const byHand = hosts.flatMap((tag) => imgIn(tag) ?? []);
  const hasHero = byHand.some((tag) => keyword(tag, 'loading') !== 'lazy');
  const shapes = new Map(images.map((each) => [each, inlineIcon(page, site, each)]));
  const inlined = images.filter((each) => shapes.get(each)).length;
  const first = firstImages(
    images.filter((each) => !shapes.get(each)),
    hasHero,
  );
  for (const each of images) addMarkup(page, urls, each, shapes.get(each) ?? first.has(each), !!site.fileAt(each.url));

  const listings = await Promise.all(byHand.map((tag) => site.find(urls.of(tag, 'src') ?? '', urls.manifests)));
  const model = page.tags.find((tag) => isLink(tag, 'mri-manifest')) ?? images[0]?.tag ?? hosts[0]!;
  const policy = new ContentSecurityPolicy(page);
  const scriptFolder = setTags(page, urls, site, {
    nonce: policy.nonce('script'),
    manifests: [...new Set([...images, ...listings].flatMap((each) => each?.manifestUrl ?? []))],
    model: attribute(model, 'href') ?? attribute(model, 'src') ?? '/',
    isLate: hasHero || first.size + inlined > 0,
    isBundled,
  });

  if (
    scriptFolder &&
    !policy.nonce('script') &&
    policy.blocksOwnScripts &&
    !page.tags.some((tag) => has(tag, 'integrity'))
  ) {
    warn(
      'bad-option',
      "Its content security policy blocks mri-img's script. Allow 'self', or give its scripts a nonce.",
    );
  }

  const complain = ({ message }: Error): void =>
    warn('source-unreadable', `A style sheet cannot be read (${message}). Repeat its rules for img for mri-img.`);
  const css = boxRules(images) + (hosts.some((tag) => has(tag, TAKEN_OVER)) ? imgRules.of(page, urls, complain) : '');
  if (css) page.insert(placeForStyle(page), `<style ${OURS}${policy.nonce('style')}>${css}</style>`);
  if (css && !policy.nonce('style') && page.tags.some(forbidsInlineStyle)) {
    warn(
      'bad-option',
      `Its content security policy blocks the <style ${OURS}> that sizes the images. Allow that by its hash.`,
    );
  }
  return {
    text: page.toString(),
    images: images.length,
    first: first.size + inlined,
    inlined,
    takenOver,
    scriptFolder,
  };
}
