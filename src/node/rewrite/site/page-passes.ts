// The passes that give one page its lighter pictures, in their order.
import { missingScripts } from '../../build/ready-files.js';
import { readFileSync } from 'node:fs';
import { LISTINGS_ATTRIBUTE, type Listings } from '../../../core/protocol/site-listing.js';
import { escapeHtml } from '../../markup/html.js';
import { MARKUP_ATTRIBUTE } from '../html/marks.js';
import { addChildren, addStyle, addTags, findImages, newPageState } from '../html/passes.js';
import type { Page } from '../page/page.js';
import { attribute, has, keyword, type Tag } from '../page/parsed-page.js';
import { runPasses, type Pass } from '../pipeline.js';
import { memo } from '../../../core/helpers/memo.js';
import { addScripts, inAttribute } from './page-scripts.js';
import type { PageContext } from './page-context.js';
import { findUses } from './picture-uses.js';
import { posterFile, urlBeside } from './pictures.js';
import { pictureFor } from './plan.js';
import { followPreloads } from './preloads.js';

/** A page with one-colour `<mri-img>` icons gets their shapes, as `mri-img html` gives them. */
async function inlineIcons(page: Page, context: PageContext): Promise<void> {
  const { site, record, offline } = context;
  const hasElements = page.tags.some(({ tagName }) => tagName === 'mri-img');
  if (!hasElements || page.isHydrated || page.tags.some((tag) => has(tag, MARKUP_ATTRIBUTE))) return;
  const state = newPageState(site, { hasWorker: offline !== 'no', warn() {} });
  await findImages(page, state);
  if (!state.shapes.size) return;
  await runPasses(page, [addChildren, addTags, addStyle], state);
  context.icons = state.shapes.size;
  const isAbsent = (path: string): boolean => !site.files.includes(path);
  for (const [path, from] of missingScripts(site.root, state.scriptFolder, isAbsent)) {
    record.add(path, () => readFileSync(from));
  }
}

function findPictures(page: Page, { isAdopted, sheets, pictures, uses }: PageContext): void {
  for (const use of isAdopted ? findUses(page, sheets) : []) {
    const picture = pictureFor(use, pictures);
    if (picture) uses.push({ ...use, picture });
  }
}

/** Each picture is listed once, in the first tag that needs it. A router that swaps the body brings those along. */
function listPictures(page: Page, { uses }: PageContext): void {
  const listed = new Set();
  const byTag = new Map<Tag, Listings>();
  for (const { tag, picture } of uses) {
    if (!tag || listed.has(picture)) continue;
    listed.add(picture);
    Object.assign(
      memo(byTag, tag, () => ({})),
      picture.listings,
    );
  }
  for (const [tag, listings] of byTag) page.setAttribute(tag, LISTINGS_ATTRIBUTE, inAttribute(listings));
}

/** A lazy image is not fetched until it has been laid out, which gives the script its turn. */
function deferImages(page: Page, { uses }: PageContext): void {
  for (const { kind, tag } of uses) {
    const isEager = kind === 'img' && tag!.tagName === 'img' && keyword(tag!, 'loading') !== 'lazy';
    if (isEager) page.setAttribute(tag!, 'loading', 'lazy');
  }
}

/** A poster cannot be deferred, so the page names its lighter file. */
function swapPosters(page: Page, { uses }: PageContext): void {
  for (const { tag, picture, url: original } of uses.filter(({ kind }) => kind === 'poster')) {
    const url = page.urls.write(urlBeside(original, posterFile(picture)!), attribute(tag!, 'poster')!);
    page.setAttribute(tag!, 'poster', escapeHtml(url));
  }
}

export const PAGE_PASSES: readonly Pass<PageContext>[] = [
  inlineIcons,
  findPictures,
  listPictures,
  deferImages,
  swapPosters,
  followPreloads,
  addScripts,
];
