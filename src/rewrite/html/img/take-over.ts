import { TAKEN_OVER } from '../marks.js';
import type { PageUrls } from '../../page/page-urls.js';
import { has, lineage, type ParsedPage, type Tag } from '../../page/parsed-page.js';
import type { ServedFolder } from '../../folder/served-folder.js';

/** The element has no art direction and no image maps. */
const canBeTakenOver = (tag: Tag): boolean =>
  ['usemap', 'ismap'].every((name) => !has(tag, name)) &&
  !lineage(tag).some(({ tagName }) => tagName === 'picture' || tagName === 'mri-img');

/** Renames each `<img>` that a manifest lists. Resolves to their number. Where there is a `doubt`, none is. */
export async function takeOverImages(
  page: ParsedPage,
  urls: PageUrls,
  site: ServedFolder,
  doubt: () => string | undefined,
  warn: (code: 'bad-option', message: string) => void,
): Promise<number> {
  let count = 0;
  for (const tag of page.tags) {
    const url = tag.tagName === 'img' && canBeTakenOver(tag) ? urls.of(tag, 'src') : undefined;
    if (!url || !(await site.find(url, urls.manifests))) continue;
    const reason = count ? undefined : doubt();
    if (reason) {
      warn('bad-option', `Its <img> tags are left alone, since ${reason}. Use "mri-img site", which keeps the tags.`);
      break;
    }
    const { startOffset, endOffset, attrs } = tag.sourceCodeLocation!;
    page.replace({ startOffset, endOffset: page.endOfName(tag) }, `<mri-img ${TAKEN_OVER}`);
    // The manifest's variants take its place, and its text stays in the page.
    if (attrs?.srcset) page.insert(attrs.srcset.startOffset, 'data-mri-');
    page.removeClosingSlash(tag);
    page.insert(endOffset, '</mri-img>');
    count++;
  }
  return count;
}
