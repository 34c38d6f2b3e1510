import { join, resolve } from 'node:path';
import { globTest } from '../../build/glob-test.js';
import { settleOptions } from '../../build/options.js';
import { Problems } from '../../build/problems.js';
import { WORKER_FILE } from '../../build/ready-files.js';
import { MriError } from '../../core/mri-error.js';
import { openPageFile } from '../folder/text-file.js';
import { policyHash } from '../page/content-security-policy.js';
import { isPage, recordFailure } from '../html/rewrite-pages.js';
import { ServedFolder } from '../folder/served-folder.js';
import { comparePictures } from '../report/compare-pictures.js';
import { checkReportPath, writeReport } from '../report/report-file.js';
import { reportPage } from '../report/report-page.js';
import { weighPages } from '../report/weigh-pages.js';
import { adoptPage } from './adopt-page.js';
import type { Context } from './context.js';
import { cacheFolder, copySite } from './folders.js';
import type { AdoptOptions, AdoptResult } from './options.js';
import { OurFiles } from './our-files.js';
import { IMAGES_SCRIPT, SITE_WORKER, type Offline } from './page-scripts.js';
import { Pictures } from './pictures.js';
import { adoptSheet } from './sheets.js';
import { survey } from './survey.js';
import { Tally } from './tally.js';

function adviceOnWorker(site: ServedFolder, sign: string): string {
  const fix =
    site.files.includes(WORKER_FILE) && isPage(sign)
      ? `add "images" to its options, as in ${WORKER_FILE}?pages&images`
      : `put importScripts('${new URL(site.urlOf(SITE_WORKER)).pathname}') at its top`;
  return `The site has a Service Worker already, so no other is started. For it to keep what visitors see, ${fix}.`;
}

export async function adoptSite(root: string, options: AdoptOptions): Promise<AdoptResult> {
  const { out, report, base = '/', exclude, avif, quality, maxPixels, onProgress } = options;
  const settled = settleOptions({ source: root, out: out ?? root, exclude, avif, quality, maxPixels, onProgress });
  let site = new ServedFolder(root, base);
  if (!site.files.some(isPage)) throw new MriError('bad-option', `${root} holds no HTML page. Build the site first.`);
  const cache = cacheFolder(options.cache, [root, settled.out]);
  if (report !== undefined) checkReportPath(report);
  if (out) {
    copySite(root, out);
    site = new ServedFolder(out, base);
  }

  const isExcluded = globTest(settled.exclude);
  const isReport = (path: string): boolean =>
    !!report && [root, site.root].some((folder) => resolve(folder, path) === resolve(report));
  const pages = site.files.filter((path) => isPage(path) && !isExcluded(path) && !isReport(path));
  const problems = new Problems();
  const { isPinned, workerSign } = await survey(site);
  const worker: Offline = workerSign ? 'own worker' : 'our worker';
  if (options.offline && workerSign) problems.warn('worker-conflict', workerSign, adviceOnWorker(site, workerSign));
  const pictures = new Pictures(site, settled, isExcluded, problems);
  const shared = { site, pictures, files: new OurFiles(site), backgrounds: new Set<string>() };
  const byFile = new Map<string, Tally>();
  let changed = 0;

  function reasonAgainst(sheet: string): string | undefined {
    if (isExcluded(sheet) || !site.files.includes(sheet)) return 'its style sheet is excluded, hidden or a link';
    return isPinned(sheet) ? 'its style sheet has an integrity hash' : undefined;
  }

  /** A trial only finds out which pictures are used, and how. */
  async function goThrough(isTrial: boolean): Promise<Tally> {
    const whole = new Tally();
    const offline = options.offline && !isTrial ? worker : 'no';
    async function rewrite(
      path: string,
      change: (text: string, url: string, context: Context) => Promise<string>,
    ): Promise<void> {
      try {
        const file = await openPageFile(join(site.root, path));
        const tally = new Tally(whole);
        const text = await change(file.text, site.urlOf(path), { ...shared, tally });
        if (report) byFile.set(path, tally);
        if (isTrial || text === file.text) return;
        await file.write(text);
        changed++;
      } catch (error) {
        if (!isTrial) recordFailure(problems, path, error);
      }
    }
    for (const path of pages) await rewrite(path, (text, url, context) => adoptPage(text, url, context, offline));
    // The set grows as sheets import others.
    for (const path of whole.sheets) {
      await rewrite(path, (text, url, context) => adoptSheet(text, url, context, reasonAgainst(path)));
    }
    return whole;
  }

  await goThrough(true);
  await pictures.encode(cache);
  const tally = await goThrough(false);
  if (!problems.errors.length && !settled.exclude.length) shared.files.removeUnusedVariants();
  const { encoded } = pictures;
  const result: AdoptResult = {
    pages: pages.length,
    changed,
    encoded,
    ...tally.result,
    scriptHash: policyHash(IMAGES_SCRIPT),
    ...problems.sorted(),
  };
  if (report) {
    writeReport(report, reportPage(result, await weighPages(site, pages, byFile), await comparePictures(tally)));
  }
  return result;
}
