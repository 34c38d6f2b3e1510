import { join } from 'node:path';
import { addMissingScripts } from '../../build/ready-files.js';
import { nameIn } from '../../core/protocol/names.js';
import { escapeHtml } from '../../server/html.js';
import { HYDRATED } from '../html/img/reasons-to-skip.js';
import { ImgRules } from '../html/img/img-rules.js';
import { setOwnAttributes, undoOwnEdits } from './undo-edits.js';
import { ContentSecurityPolicy } from '../page/content-security-policy.js';
import { PageUrls } from '../page/page-urls.js';
import { attribute, ParsedPage } from '../page/parsed-page.js';
import { rewritePage } from '../html/rewrite-page.js';
import { adoptImages } from './adopt-images.js';
import type { Context } from './context.js';
import { ownSizeFiles, type OwnSizeFile } from './own-size.js';
import { addScripts, type Offline } from './page-scripts.js';
import { adoptStyles } from './page-styles.js';
import { followPreloads } from './preloads.js';

/** A poster has no choice of formats, so it gets the one that every browser decodes. */
async function adoptPosters(page: ParsedPage, urls: PageUrls, context: Context): Promise<Map<string, OwnSizeFile>> {
  const posters = new Map<string, OwnSizeFile>();
  for (const video of page.tags.filter(({ tagName }) => tagName === 'video')) {
    const url = urls.of(video, 'poster');
    const source = await context.pictures.at(url, context.tally);
    const [file] = source ? ownSizeFiles(source, url!, ['webp'], context) : [];
    if (!file) continue;
    posters.set(source!.path, file);
    setOwnAttributes(page, video, { poster: escapeHtml(urls.write(file.url, attribute(video, 'poster')!)) });
  }
  return posters;
}

/** A page that names its files from the root may be served for other paths too, as a 404 page is. */
function modelUrl({ tags }: ParsedPage): string {
  const written = tags.flatMap((tag) => attribute(tag, tag.tagName === 'link' ? 'href' : 'src') ?? []);
  return written.find((text) => !/^\s*(\w+:|\/\/|$)/.test(text)) ?? '';
}

/** A page with one-colour `<mri-img>` icons gets their shapes, as `mri-img html` gives them. */
async function withIcons(page: ParsedPage, url: string, { site, tally }: Context): Promise<ParsedPage> {
  const text = page.tags.some(({ tagName }) => tagName === 'mri-img') && page.toString();
  if (!text || HYDRATED.test(text)) return page;
  const done = await rewritePage(text, url, { site, imgRules: new ImgRules(site), warn() {} });
  if (!done.inlined) return page;
  tally.addIcons(done.inlined);
  if (done.scriptFolder) addMissingScripts(join(site.root, nameIn(site.url, done.scriptFolder)!));
  return new ParsedPage(done.text);
}

/** The text of a page, with lighter pictures. */
export async function adoptPage(text: string, url: string, context: Context, offline: Offline): Promise<string> {
  const page = await withIcons(undoOwnEdits(new ParsedPage(text)), url, context);
  // A fragment is shown inside some other page, whose URL we do not know.
  const isFragment = !/<(!doctype|html|head|body|title|meta|link)[\s>]/i.test(text);
  const urls = new PageUrls(page, url);
  const policy = new ContentSecurityPolicy(page);
  const listed = await adoptImages(page, urls, policy, context);
  await adoptStyles(page, urls, policy, context);
  await followPreloads(page, urls, listed, await adoptPosters(page, urls, context), context);
  context.tally.hasScript = listed.length > 0;
  if (!isFragment) {
    addScripts(page, urls, policy, context, { model: modelUrl(page), hasImages: listed.length > 0, offline });
  }
  policy.save();
  return page.toString();
}
