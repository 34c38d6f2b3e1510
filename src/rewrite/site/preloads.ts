import { defaultSizes } from '../../server/child-sources.js';
import { escapeHtml, openTag } from '../../server/html.js';
import { isHidden } from '../html/page-images.js';
import { ADDED, setOwnAttributes } from './undo-edits.js';
import type { PageUrls } from '../page/page-urls.js';
import { attribute, has, isLink, keyword, type ParsedPage, type Tag } from '../page/parsed-page.js';
import { BACKGROUND_FORMATS } from './backgrounds.js';
import type { Context } from './context.js';
import { fileName, writtenCandidates, type ListedTag } from './list-tag.js';
import { ownSizeFiles, type OwnSizeFile } from './own-size.js';
import { Tally } from './tally.js';

/** With scripts off, the page shows its originals. */
const WITH_SCRIPTS = '(scripting: enabled)';
const PHONE = '(max-width: 500px) and (min-resolution: 2dppx)';
/**
 * A measured image starts after the style sheets. A large one makes up for that in bytes, but one of these widths does not.
 * A phone that shows it at any size needs all its pixels, so the first such picture need not wait to be measured there.
 */
const MODEST_WIDTH = { least: 400, most: 800 };

const isUrgent = (tag: Tag): boolean => keyword(tag, 'fetchpriority') === 'high';

/** Nothing is laid out when a preload starts, so it takes the picture to be as wide as its tag and the screen allow. */
function preloadOf({ tag, files, listing, width }: ListedTag): Record<string, string> {
  const hasAvif = files.some(({ format }) => format === 'avif');
  const offered = files.filter(({ format }) => (format === 'avif') === hasAvif);
  const sizes = listing.density ? defaultSizes(width) : attribute(tag, 'sizes');
  return {
    imagesrcset: offered.map((file) => `${listing.stem}${fileName(file)} ${file.width}w`).join(', '),
    imagesizes: sizes?.replace(/^\s*auto\s*,?/i, '') || '100vw',
    type: hasAvif ? 'image/avif' : 'image/webp',
    media: WITH_SCRIPTS,
  };
}

/**
 * Makes each image preload fetch what the page will now show, or nothing. An urgent `<img>` that has none gets one, since it
 * has become lazy. `posters` has the new file of each video's poster, by its picture's path.
 */
export async function followPreloads(
  page: ParsedPage,
  urls: PageUrls,
  listed: readonly ListedTag[],
  posters: ReadonlyMap<string, OwnSizeFile>,
  context: Context,
): Promise<void> {
  const set = (tag: Tag, values: Record<string, string>): void =>
    setOwnAttributes(
      page,
      tag,
      Object.fromEntries(Object.entries(values).map(([name, value]) => [name, escapeHtml(value)])),
    );
  const links = page.tags.filter((tag) => isLink(tag, 'preload') && keyword(tag, 'as') === 'image');
  const canPreload = ({ tag, master }: ListedTag): boolean =>
    tag.parentNode!.nodeName !== 'picture' &&
    master.width === listed.find((each) => each.master === master)!.files.at(-1)!.width;
  const preloaded = new Set<unknown>();

  for (const link of links) {
    const address = writtenCandidates(attribute(link, 'href'), attribute(link, 'imagesrcset'))[0]?.text;
    const url = urls.resolve(address);
    const source = await context.pictures.at(url, new Tally());
    if (!source) continue;
    const image = listed.find(({ sources }) => sources.includes(source));
    if (image) {
      // React preloads every image that is not lazy, and most of those are far narrower than the screen.
      const isHero = (links.length === 1 || isUrgent(link) || isUrgent(image.tag)) && !has(link, 'media');
      const isFollowed = isHero && canPreload(image) && !preloaded.has(image.master);
      if (isFollowed) preloaded.add(image.master);
      set(link, isFollowed ? preloadOf(image) : { media: 'not all' });
    } else if (!has(link, 'imagesrcset')) {
      const isBackground = context.backgrounds.has(source.path);
      const file =
        posters.get(source.path) ?? (isBackground && ownSizeFiles(source, url!, BACKGROUND_FORMATS, context)[0]);
      if (file) set(link, { href: urls.write(file.url, address!), type: file.type });
    }
  }

  const eager = listed.filter((each) => keyword(each.tag, 'loading') !== 'lazy' && !isHidden(each.tag));
  const urgent = eager.find(({ tag }) => isUrgent(tag));
  const hero = urgent ?? eager.find(({ width }) => width >= MODEST_WIDTH.least);
  if (!hero || !canPreload(hero) || preloaded.has(hero.master)) return;
  // Under a subheading it is seldom on a phone's first screen, and would hold up what is.
  const isFurtherDown = page.tags.slice(0, page.tags.indexOf(hero.tag)).some(({ tagName }) => tagName === 'h2');
  if (!urgent && (preloaded.size || hero.master.width > MODEST_WIDTH.most || isFurtherDown)) return;
  const media = urgent ? WITH_SCRIPTS : `${WITH_SCRIPTS} and ${PHONE}`;
  const shared = Object.fromEntries(
    ['crossorigin', 'referrerpolicy', 'fetchpriority'].map((name) => [name, attribute(hero.tag, name)]),
  );
  page.insert(
    page.headEnd,
    openTag('link', { [ADDED]: '', rel: 'preload', as: 'image', ...preloadOf(hero), media, ...shared }),
  );
}
