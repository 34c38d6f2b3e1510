// The passes of `mri-img html`, in their order.
import { reasonOf, type Problem } from '../../build/problems.js';
import { splitIcon } from '../../../core/manifest/icon-set.js';
import { MriError } from '../../../core/mri-error.js';
import type { IconSource } from '../../markup/icon-source.js';
import { nameIn } from '../../../core/protocol/names.js';
import { repeatedImgRules } from '../../earlier-releases/img-rules.js';
import { SIZE_ATTRIBUTE } from '../../../core/box-attributes.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Page } from '../page/page.js';
import { attribute, has, isLink, keyword, type Tag } from '../page/parsed-page.js';
import { boxRules } from './box-rules.js';
import { iconRules } from './icon-rules.js';
import { addFallback, addMarkup } from './image-markup.js';
import { inlineIcon, inlineNamedIcon, manifestOfIcon, type InlineIcon } from './inline-icons.js';
import { MARKUP_ATTRIBUTE } from './marks.js';
import { firstImages, pageImage, type PageImage } from './page-images.js';
import { setTags } from './page-tags.js';

export interface Settings {
  /** Whether the site's own scripts define the element. By default that is worked out. */
  readonly isBundled?: boolean;
  /** The site has another worker, so no page is to link the element's. */
  readonly hasWorker?: boolean;
  /** The sets that a bundler knows, by prefix. It has seen to the page's links for those. */
  readonly bundledSet?: (prefix: string) => Promise<IconSource | undefined>;
  warn(code: Problem['code'], message: string): void;
}

/** What the passes learn of one page. */
interface PageState extends Settings {
  readonly folder: ServedFolder;
  /** The elements that a manifest lists, and those that none does. */
  readonly images: PageImage[];
  readonly unlisted: Tag[];
  /** The `<svg>` of each icon that is written into the page. */
  readonly shapes: Map<PageImage, InlineIcon>;
  /** The same for the elements with an `icon`, and the prefixes of their manifests. */
  readonly named: Map<Tag, InlineIcon | undefined>;
  readonly sets: Map<string, string>;
  /** The other images that load with no script. */
  first: ReadonlySet<PageImage>;
  /** Rules in our `<style>` that this run did not write. */
  css: string;
  /** The path of the folder that must hold the ready scripts. */
  scriptFolder?: string;
}

export const newPageState = (folder: ServedFolder, settings: Settings): PageState => ({
  ...settings,
  folder,
  images: [],
  unlisted: [],
  shapes: new Map(),
  named: new Map(),
  sets: new Map(),
  first: new Set(),
  css: '',
});

const hostsIn = ({ tags, shadowTags }: Page): Tag[] =>
  [...tags, ...shadowTags].filter(({ tagName }) => tagName === 'mri-img');

const childOf = (host: Tag): Tag | undefined => host.childNodes.find((node) => 'tagName' in node);

/** The `<img>`s that the author has put inside elements. */
const writtenByHand = (page: Page): Tag[] =>
  hostsIn(page).flatMap((host) => {
    const child = childOf(host);
    const candidates = child?.tagName === 'picture' ? child.childNodes : [child];
    return candidates.find((node): node is Tag => node?.nodeName === 'img') ?? [];
  });

const hasHero = (page: Page): boolean => writtenByHand(page).some((tag) => keyword(tag, 'loading') !== 'lazy');

/** Each run starts from the page as it was before the last, and so gives the same result from the same files. */
export function removeEarlierMarkup(page: Page, state: PageState): Page {
  state.css = repeatedImgRules(page);
  for (const tag of [...page.tags, ...page.shadowTags]) {
    const isInHost = tag.parentNode?.nodeName === 'mri-img' && /^(img|picture|noscript|svg)$/.test(tag.tagName);
    if (has(tag, MARKUP_ATTRIBUTE) && (isInHost || tag.tagName === 'style')) page.remove(tag);
    if (tag.tagName === 'mri-img' && has(tag, SIZE_ATTRIBUTE)) page.removeAttribute(tag, SIZE_ATTRIBUTE);
  }
  return page.reread();
}

/** A wrong name, or a host that cannot be reached, leaves one element to its script. */
const warning =
  ({ warn }: Settings) =>
  (error: unknown): undefined => {
    if (!(error instanceof MriError)) throw error;
    warn(error.code, reasonOf(error));
  };

async function findNamedIcon(page: Page, tag: Tag, state: PageState): Promise<void> {
  const { folder, named, sets, bundledSet } = state;
  const icon = attribute(tag, 'icon')!.trim();
  const [prefix] = splitIcon(icon);
  const bundled = await bundledSet?.(prefix);
  const url = bundled ? undefined : manifestOfIcon(page, folder, icon);
  if (url) sets.set(url, prefix);
  named.set(tag, inlineNamedIcon(page, tag, url ? await folder.iconsAt(url) : bundled, state.shapes.size + named.size));
}

async function findImage(page: Page, tag: Tag, url: string, state: PageState): Promise<void> {
  const { folder, images, unlisted, shapes, warn } = state;
  const isElsewhere = folder.isElsewhere(url);
  // Another host may replace its hashed files at any time, so only its icons' shapes are taken.
  const isLookedUp = !has(tag, 'srcset') && (!isElsewhere || new URL(url).pathname.endsWith('.svg'));
  const finding = isLookedUp ? folder.find(url, page.urls.manifests) : undefined;
  const listing = await (isElsewhere ? finding?.catch(warning(state)) : finding);
  const image = listing && pageImage(tag, listing);
  const svg = await (image && inlineIcon(page, folder, image, shapes.size + state.named.size).catch(warning(state)));
  if (image && svg) shapes.set(image, svg);
  if (image && (svg || !isElsewhere)) images.push(image);
  else unlisted.push(tag);
  if (!listing && new URL(url).origin === new URL(folder.url).origin && !folder.fileAt(url)) {
    warn(
      'missing-file',
      `Neither a manifest nor a file is there for ${new URL(url).pathname}. Build the images first, or give the site's base.`,
    );
  }
}

export async function findImages(page: Page, state: PageState): Promise<void> {
  const { images, shapes, warn } = state;
  for (const tag of hostsIn(page)) {
    const url = page.urls.of(tag, 'src');
    if (!tag.sourceCodeLocation?.endTag) {
      warn('bad-option', 'An <mri-img> is not closed, and hides what follows it. Write </mri-img> after it.');
    } else if (childOf(tag)) {
      continue;
    } else if (keyword(tag, 'icon')) {
      await findNamedIcon(page, tag, state).catch(warning(state));
    } else if (url) {
      await findImage(page, tag, url, state);
    }
  }
  const others = images.filter((each) => !shapes.has(each));
  state.first = firstImages(others, hasHero(page));
}

export function addChildren(page: Page, { folder, images, unlisted, shapes, named, first }: PageState): void {
  for (const [tag, icon] of named) if (icon) page.addElement(tag.sourceCodeLocation!.startTag!.endOffset, icon.markup);
  for (const tag of unlisted) addFallback(page, tag);
  for (const each of images) {
    addMarkup(page, each, shapes.get(each)?.markup ?? first.has(each), !!folder.fileAt(each.url));
  }
}

export async function addTags(page: Page, state: PageState): Promise<void> {
  const { folder, images, shapes, named, sets, first, isBundled, hasWorker, warn } = state;
  const { urls, csp, tags } = page;
  const [host] = hostsIn(page);
  if (!host) return;
  const listings = await Promise.all(
    writtenByHand(page).map((tag) => folder.find(urls.of(tag, 'src') ?? '', urls.manifests)),
  );
  const model = tags.find((tag) => isLink(tag, 'mri-manifest')) ?? images[0]?.tag ?? host;
  const scriptFolder = setTags(page, folder, {
    manifests: [...new Set([...images, ...listings].flatMap((each) => each?.manifestUrl ?? []))],
    sets,
    hasOnlyIcons: hostsIn(page).every((tag) => has(tag, 'icon')),
    model: attribute(model, 'href') ?? attribute(model, 'src') ?? '/',
    isLate: hasHero(page) || first.size + shapes.size > 0 || [...named.values()].some(Boolean),
    isBundled,
    hasWorker,
  });
  state.scriptFolder = scriptFolder && nameIn(folder.url, scriptFolder);
  if (
    scriptFolder &&
    !csp.nonce('script') &&
    !csp.mayAllowOwnFiles('script') &&
    !tags.some((tag) => has(tag, 'integrity'))
  ) {
    warn(
      'bad-option',
      "Its content security policy blocks mri-img's script. Allow 'self', or give its scripts a nonce.",
    );
  }
}

/** Before the page's own sheets, but never before the encoding, which counts only in the first 1,024 bytes. */
function placeForStyle(page: Page): number {
  const isEncoding = (tag: Tag): boolean =>
    tag.tagName === 'meta' && (has(tag, 'charset') || keyword(tag, 'http-equiv') === 'content-type');
  const firstSheet = page.styleSheets[0]?.sourceCodeLocation!.startOffset ?? Infinity;
  return Math.max(Math.min(firstSheet, page.headEnd), page.tags.find(isEncoding)?.sourceCodeLocation!.endOffset ?? 0);
}

export function addStyle(page: Page, { images, shapes, named, css, warn }: PageState): void {
  const icons = [...shapes.values(), ...named.values()].flatMap((icon) => icon?.shapes ?? []);
  const own = boxRules(images) + iconRules(icons);
  // It is the page's first layer, so every rule of the page's wins over it.
  const rules = (own && `@layer mri-img{${own}}`) + css;
  if (!rules) return;
  const nonce = page.csp.nonce('style');
  page.addElement(placeForStyle(page), `<style ${MARKUP_ATTRIBUTE}${nonce}>${rules}</style>`);
  if (!nonce && !page.csp.allowsInline('style')) {
    warn(
      'bad-option',
      `Its content security policy blocks the <style ${MARKUP_ATTRIBUTE}> that sizes the images. Allow that by its hash.`,
    );
  }
}
