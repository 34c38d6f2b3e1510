import { LISTING } from '../../core/protocol/site-listing.js';
import { setOwnAttributes } from './undo-edits.js';
import type { ContentSecurityPolicy } from '../page/content-security-policy.js';
import type { PageUrls } from '../page/page-urls.js';
import { has, keyword, lineage, type ParsedPage, type Tag } from '../page/parsed-page.js';
import type { Context } from './context.js';
import { listTag, type ListedTag } from './list-tag.js';
import { SCRIPT_WEIGHT } from './page-scripts.js';

/** The script has to know which `<source>` a browser takes. */
const DECODED_BY_ALL = /^(image\/(webp|jpe?g|png|gif))?$/;

/** The tags that can give an `<img>` its picture: the `<source>`s before it, and itself. */
function tagsOf(img: Tag): Tag[] {
  const siblings = img.parentNode!.nodeName === 'picture' ? img.parentNode!.childNodes : [];
  const sources = siblings.slice(0, siblings.indexOf(img)).filter((node): node is Tag => node.nodeName === 'source');
  return [...sources, img];
}

/** ASCII, so that it suits a page in any encoding. */
const inAttribute = (value: unknown): string =>
  JSON.stringify(value)
    .replace(/[^ -~]|[&<>]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('"', '&#34;');

function reasonAgainst(img: Tag, hasCanvas: boolean, policy: ContentSecurityPolicy): string | undefined {
  if (policy.forbids('script')) return "the page's policy allows no script";
  // `drawImage()` cuts a sprite by the pixels of the file.
  if (hasCanvas && has(img, 'id')) return 'a script may draw it on a canvas';
  const isKnown = tagsOf(img).every((tag) => tag === img || DECODED_BY_ALL.test(keyword(tag, 'type')));
  return isKnown ? undefined : 'its <picture> offers AVIF or another new format';
}

/** Lists each `<img>` that can have lighter files, for the script to find. Returns those tags, and their `<source>`s. */
export async function adoptImages(
  page: ParsedPage,
  urls: PageUrls,
  policy: ContentSecurityPolicy,
  context: Context,
): Promise<ListedTag[]> {
  const { pictures, tally } = context;
  const hasCanvas = page.tags.some(({ tagName }) => tagName === 'canvas');
  const listed: ListedTag[] = [];
  for (const img of page.tags) {
    if (img.tagName !== 'img' || lineage(img).some(({ tagName }) => tagName === 'mri-img')) continue;
    const reason = reasonAgainst(img, hasCanvas, policy);
    if (reason) {
      const source = await pictures.at(urls.of(img, 'src'), tally);
      if (source) tally.leave(source.path, reason);
      continue;
    }
    const all = await Promise.all(tagsOf(img).map((tag) => listTag(tag, urls, context)));
    const found = all.filter((each) => !!each);
    if (found.length === all.length) listed.push(...found);
    else for (const { master } of found) tally.leave(master.path, 'another file of its <picture> is left alone');
  }

  const savings = new Map(listed.map(({ master, phone }) => [master, phone.before - phone.after]));
  if ([...savings.values()].reduce((sum, bytes) => sum + bytes, 0) < SCRIPT_WEIGHT) {
    for (const { master } of listed) tally.leave(master.path, 'its page would save less than the script weighs');
    return [];
  }
  for (const { tag, master, listing, phone, publish } of listed) {
    publish();
    tally.improve(master, phone);
    // A lazy image is not fetched until it has been laid out, which gives the script its turn.
    const isToBeLazy = tag.tagName === 'img' && keyword(tag, 'loading') !== 'lazy';
    setOwnAttributes(page, tag, { [LISTING]: inAttribute(listing), ...(isToBeLazy && { loading: 'lazy' }) });
  }
  return listed;
}
