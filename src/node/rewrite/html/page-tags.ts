import { ICON_SCRIPT_FILE, LATE_SCRIPT_FILE, SCRIPT_FILE, WORKER_FILE } from '../../build/ready-files.js';
import { folderOf } from '../../../core/protocol/names.js';
import {
  manifestLink,
  manifestPreload,
  moduleScript,
  tagText,
  workerLink,
  type HeadTag,
} from '../../markup/head-tags.js';
import { escapeHtml } from '../../markup/html.js';
import type { Page } from '../page/page.js';
import type { PageUrls } from '../page/page-urls.js';
import { attribute, isLink, keyword, type Tag } from '../page/parsed-page.js';
import type { ServedFolder } from '../folder/served-folder.js';

interface TagNeeds {
  readonly manifests: readonly string[];
  /** The prefix of each named set, by its manifest. */
  readonly sets: ReadonlyMap<string, string>;
  readonly hasOnlyIcons: boolean;
  /** A URL in the page, whose manner those that are added follow. */
  readonly model: string;
  /** Script and manifest are to wait for the images that load without them. */
  readonly isLate: boolean;
  readonly isBundled?: boolean;
  readonly hasWorker?: boolean;
}

/** Swaps a tag between the script and the one that loads it late, which lies in a folder beside it. */
function setLateness(page: Page, script: Tag, isLate: boolean): string {
  const src = attribute(script, 'src')!;
  const [from, to] = isLate ? [SCRIPT_FILE, LATE_SCRIPT_FILE] : [LATE_SCRIPT_FILE, SCRIPT_FILE];
  const url = page.urls.of(script, 'src')!;
  if (src.endsWith(from)) page.setAttribute(script, 'src', escapeHtml(src.slice(0, -from.length) + to));
  return url.endsWith(LATE_SCRIPT_FILE) ? url.slice(0, -LATE_SCRIPT_FILE.length) : folderOf(url);
}

/** Under a query or a hash of its own, or on another host, the script is not ours to swap. */
function isSwappable(script: Tag, urls: PageUrls, folder: ServedFolder): boolean {
  const url = urls.of(script, 'src')!;
  return url.startsWith(folder.url) && url.endsWith('.js') && !attribute(script, 'integrity');
}

/** Brings a page's links and script in line with its images. Returns the URL of the folder whose scripts it now needs. */
export function setTags(page: Page, folder: ServedFolder, needs: TagNeeds): string | undefined {
  const { isLate, model } = needs;
  const { tags, headEnd, scripts, urls } = page;
  const scriptLike = (url: RegExp): Tag | undefined => scripts.find((tag) => url.test(urls.of(tag, 'src') ?? ''));
  const ours = scriptLike(/\/mri-img(\/late)?\.js(\?|$)/) ?? scriptLike(/\/mri-icon\.js(\?|$)/);
  const isLinked = urls.manifests.length > 0;
  const isBundled =
    !ours && (needs.isBundled ?? (isLinked && scripts.length > 0 && !folder.files.includes(SCRIPT_FILE)));
  const add = (tag: (url: string) => HeadTag, url: string): void =>
    page.addElement(headEnd, tagText(tag(urls.write(url, model))));

  const missing = [...new Set([...needs.manifests, ...needs.sets.keys()])].filter(
    (each) => !urls.manifests.includes(each),
  );
  for (const each of missing) add((href) => manifestLink(href, needs.sets.get(each)), each);
  // A page that has some of the tags and no worker has chosen so.
  if (!ours && !isLinked && !isBundled && !needs.hasWorker && !tags.some((tag) => isLink(tag, 'mri-worker'))) {
    add(workerLink, folder.urlOf(WORKER_FILE));
  }
  if (!ours && !isBundled) {
    // Firefox ignores an import map that comes after a module.
    const map = scripts.findLast((tag) => keyword(tag, 'type') === 'importmap');
    const forPictures = isLate ? LATE_SCRIPT_FILE : SCRIPT_FILE;
    const src = urls.write(folder.urlOf(needs.hasOnlyIcons ? ICON_SCRIPT_FILE : forPictures), model);
    page.addElement(
      Math.max(headEnd, map?.sourceCodeLocation!.endOffset ?? 0),
      tagText(moduleScript(src)).replace('>', () => page.csp.nonce('script') + '>'),
    );
  }

  const isFixed = !!ours && !isSwappable(ours, urls, folder);
  // The late script preloads the manifests itself. Beside one that stays early, they must travel early too.
  const manifestsWait = isFixed ? /\/(late|mri-icon)\.js/.test(urls.of(ours, 'src')!) : isLate;
  const linked = tags.flatMap((tag) => (isLink(tag, 'mri-manifest') ? (urls.of(tag, 'href') ?? []) : []));
  for (const each of new Set([...linked, ...missing])) {
    const preloads = tags.filter((tag) => isLink(tag, 'preload') && urls.of(tag, 'href') === each);
    if (manifestsWait) for (const tag of preloads) page.dropLink(tag);
    else if (!preloads.length) add(manifestPreload, each);
  }

  if (isFixed || isBundled) return undefined;
  return ours ? setLateness(page, ours, isLate) : folder.url;
}
