import type { ServedFolder } from '../../folder/served-folder.js';
import { has, lineage, type Tag } from '../../page/parsed-page.js';
import type { Pass } from '../../pipeline.js';
import { TAKEN_OVER_ATTRIBUTE } from '../marks.js';
import type { PageState } from '../passes.js';
import { ReasonsToSkip } from './reasons-to-skip.js';

/** The element has no art direction and no image maps. */
const canBeTakenOver = (tag: Tag): boolean =>
  ['usemap', 'ismap'].every((name) => !has(tag, name)) &&
  !lineage(tag).some(({ tagName }) => tagName === 'picture' || tagName === 'mri-img');

/** The pass that renames each `<img>` that a manifest lists, unless the page's rules or scripts might miss it. */
export function takeOverImages(folder: ServedFolder): Pass<PageState> {
  const reasons = new ReasonsToSkip(folder);
  return async (page, state) => {
    for (const tag of page.tags) {
      const url = tag.tagName === 'img' && canBeTakenOver(tag) ? page.urls.of(tag, 'src') : undefined;
      if (!url || !(await folder.find(url, page.urls.manifests))) continue;
      const reason = state.takenOver ? undefined : reasons.about(page);
      if (reason) {
        state.warn(
          'bad-option',
          `Its <img> tags are left alone, since ${reason}. Use "mri-img site", which keeps the tags.`,
        );
        break;
      }
      const { startOffset, endOffset, attrs } = tag.sourceCodeLocation!;
      page.replace({ startOffset, endOffset: page.endOfName(tag) }, `<mri-img ${TAKEN_OVER_ATTRIBUTE}`);
      // The manifest's variants take its place, and its text stays in the page.
      if (attrs?.srcset) page.insert(attrs.srcset.startOffset, 'data-mri-');
      page.removeClosingSlash(tag);
      page.insert(endOffset, '</mri-img>');
      state.takenOver++;
    }
    return page.reread();
  };
}
