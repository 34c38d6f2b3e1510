import { candidatesOf } from '../../../core/protocol/site-listing.js';
import { defaultSizes } from '../../markup/child-sources.js';
import { escapeHtml, openTag } from '../../markup/html.js';
import type { Page } from '../page/page.js';
import { attribute, has, isLink, keyword, type Tag } from '../page/parsed-page.js';
import type { AdoptedUse, PageContext } from './page-context.js';
import { modelUrl } from './page-scripts.js';
import { posterFile, urlBeside, type LighterFile } from './pictures.js';

/** With scripts off, the page shows its originals. */
const WITH_SCRIPTS = '(scripting: enabled)';

const isUrgent = (tag: Tag): boolean => keyword(tag, 'fetchpriority') === 'high';

const canPreload = ({ kind, tag, picture: { source, files } }: AdoptedUse): boolean =>
  kind === 'img' && tag!.parentNode!.nodeName !== 'picture' && files.at(-1)!.width === source.width;

/**
 * Makes each image preload fetch what the page will now show, or nothing. An urgent `<img>` that has none gets one, since it
 * has become lazy.
 */
export function followPreloads(page: Page, { pictures, uses, isAdopted, manifest }: PageContext): void {
  if (!isAdopted || page.isFragment) return;
  const urlOf = (file: LighterFile, original: string): string =>
    page.urls.write(urlBeside(original, file), modelUrl(page));
  const links = page.tags.filter((tag) => isLink(tag, 'preload') && keyword(tag, 'as') === 'image');
  const preloaded = new Set<unknown>();

  /** Nothing is laid out when a preload starts, so it takes the picture to be as wide as its tag and the screen allow. */
  function forImage({ tag, picture, candidates, width, url }: AdoptedUse): Record<string, string> {
    const hasAvif = picture.files.some(({ format }) => format === 'avif');
    const offered = picture.files.filter(({ format }) => (format === 'avif') === hasAvif);
    const { unit, value } = candidates!.at(-1)!;
    const sizes = unit === 'x' ? defaultSizes(width ?? picture.source.width / value) : attribute(tag!, 'sizes');
    preloaded.add(picture);
    return {
      imagesrcset: offered.map((file) => `${urlOf(file, url)} ${file.width}w`).join(', '),
      imagesizes: sizes?.replace(/^\s*auto\s*,?/i, '') || '100vw',
      type: hasAvif ? 'image/avif' : 'image/webp',
      media: WITH_SCRIPTS,
    };
  }

  function changesTo(link: Tag): Record<string, string> {
    const url = page.urls.resolve(candidatesOf(attribute(link, 'href'), attribute(link, 'imagesrcset')).at(-1)?.url);
    const picture = pictures.lighterAt(url);
    const use = uses.find((each) => each.picture === picture || each.candidates?.some((other) => other.url === url));
    if (!use) return picture && manifest && page.hasScripts ? { media: 'not all' } : {};
    // React preloads every image that is not lazy, and most of those are far narrower than the screen.
    const isHero = canPreload(use) && (links.length === 1 || isUrgent(link) || isUrgent(use.tag!));
    if (isHero && !has(link, 'media') && !preloaded.has(use.picture)) return forImage(use);
    const { files, source } = use.picture;
    const file = use.kind === 'poster' ? posterFile(use.picture) : files.find(({ width }) => width === source.width);
    if (use.candidates || !file || has(link, 'imagesrcset')) return { media: 'not all' };
    return { href: urlOf(file, use.url), type: `image/${file.format.replace('jpg', 'jpeg')}` };
  }

  for (const link of links) {
    for (const [name, value] of Object.entries(changesTo(link))) page.setAttribute(link, name, escapeHtml(value));
  }
  const hero = uses.find(
    (use) => canPreload(use) && use.isSeen && isUrgent(use.tag!) && keyword(use.tag!, 'loading') !== 'lazy',
  );
  if (!hero || preloaded.has(hero.picture)) return;
  const copied = ['crossorigin', 'referrerpolicy', 'fetchpriority'].map(
    (name) => [name, attribute(hero.tag!, name)] as const,
  );
  page.addElement(
    page.headEnd,
    openTag('link', { rel: 'preload', as: 'image', ...forImage(hero), ...Object.fromEntries(copied) }),
  );
}
