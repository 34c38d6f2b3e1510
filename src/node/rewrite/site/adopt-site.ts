import { join, resolve } from 'node:path';
import { cacheFolder } from '../../store/cache-folder.js';
import { settleOptions } from '../../build/options.js';
import { Problems } from '../../build/problems.js';
import { SITE_WORKER, WORKER_FILE } from '../../build/ready-files.js';
import { OutputFolder } from '../../store/output-folder.js';
import { PictureCache } from '../../store/picture-cache.js';
import { MriError } from '../../../core/mri-error.js';
import { shortHashOf, SITE_FILES_FOLDER } from '../../../core/protocol/site-listing.js';
import { listFiles } from '../../store/list-files.js';
import { editedSheets, withoutImageSets } from '../../earlier-releases/image-sets.js';
import { ServedFolder } from '../folder/served-folder.js';
import { withCompressedCopies, type TextFile } from '../folder/text-file.js';
import { WriteRecord } from '../folder/write-record.js';
import { Page } from '../page/page.js';
import { forEachFile, isPage, pagesOf, runPasses, templateTest } from '../pipeline.js';
import { comparePictures } from '../report/compare-pictures.js';
import { checkReportPath, writeReport } from '../report/report-file.js';
import { reportPage } from '../report/report-page.js';
import { imageReadingTest } from './image-reading.js';
import { startMirror } from './mirror.js';
import type { AdoptOptions, AdoptResult } from './options.js';
import type { SiteContext } from './page-context.js';
import { PAGE_PASSES } from './page-passes.js';
import { hashedName, SCRIPT_HASHES } from './page-scripts.js';
import { Pictures } from './pictures.js';
import { planSite, sumOf, type Plan } from './plan.js';
import { SiteSheets } from './site-sheets.js';
import { Survey } from './survey.js';
import { undoEdits } from './undo.js';

function checkOptions({ undo, dryRun, out, offline, report }: AdoptOptions): void {
  if (undo && (out || offline || report)) {
    throw new MriError(
      'bad-option',
      '--undo restores the folder that you name. Give no --out, --offline or --report with it.',
    );
  }
  if (dryRun && report) {
    throw new MriError('bad-option', 'A dry run writes nothing, so it cannot write a report. Give one of the two.');
  }
  if (report !== undefined) checkReportPath(report);
}

function chooseWorker(site: ServedFolder, sign: string | undefined, problems: Problems): SiteContext['offline'] {
  if (!sign) return 'our worker';
  const fix =
    site.files.includes(WORKER_FILE) && isPage(sign)
      ? `add "images" to its options, as in ${WORKER_FILE}?pages&images`
      : `put importScripts('${new URL(site.urlOf(SITE_WORKER)).pathname}') at its top`;
  const message = `The site has a Service Worker already, so no other is started. For it to keep what visitors see, ${fix}.`;
  problems.warn('worker-conflict', sign, message);
  return 'own worker';
}

/** Writes the lighter files and the manifest. Each is whole before any page names it. */
function publish({ published, hasManifest }: Plan, record: WriteRecord): SiteContext['manifest'] {
  const files = [...published].flatMap((picture) => picture.files);
  record.claim(files.flatMap(({ path }) => path ?? []));
  for (const { path, read } of files) if (path) record.add(path, read);
  if (!hasManifest) return undefined;
  // In the order of the hashes, which tells nothing of the names.
  const entries = [...published]
    .flatMap(({ listings }) => Object.entries(listings))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const text = JSON.stringify(Object.fromEntries(entries));
  const name = hashedName('manifest.json', text);
  record.add(SITE_FILES_FOLDER + name, () => Buffer.from(text));
  return { name, hashes: entries.map(([hash]) => shortHashOf(hash)) };
}

export async function adoptSite(root: string, options: AdoptOptions): Promise<AdoptResult> {
  const { out, report, base = '/', undo, dryRun = false, exclude, avif, quality, maxPixels, onProgress } = options;
  const settled = settleOptions({ source: root, out: out ?? root, exclude, avif, quality, maxPixels, onProgress });
  checkOptions(options);
  const problems = new Problems();
  const output = new OutputFolder(settled.out, dryRun);
  const record = new WriteRecord(output);
  const sourceRecord = out ? new WriteRecord(new OutputFolder(root, true)) : record;
  const hides = (path: string): boolean =>
    sourceRecord.isAdded(path) || (!!report && resolve(root, path) === resolve(report));
  const site = new ServedFolder(root, base, { followsLinks: !!out, hides });
  const [pages, oldSheets] = [pagesOf(site), editedSheets(site)];
  const cache = new PictureCache(cacheFolder(options.cache, [root, settled.out]), { isDryRun: dryRun });
  output.locate(SITE_FILES_FOLDER);
  const mirrored = out ? listFiles(root, true).filter((path) => !hides(path)) : [];
  if (out) startMirror(root, mirrored, record, problems);

  const pictures = new Pictures(site, output, settled, problems);
  const sheets = new SiteSheets(site);
  const survey = new Survey(site, pictures, sheets);
  const isTemplate = templateTest(site, problems);
  const authoredPage = (file: TextFile, path: string): Page => undoEdits(new Page(file.text, site.urlOf(path)));
  // A page that fails here fails again below, where that is reported.
  await forEachFile(site, undo ? [] : pages, new Problems(), async (file, path) => {
    const page = authoredPage(file, path);
    if (options.offline) survey.noteWorker(page, path);
    if (!pictures.isExcluded(path) && !isTemplate(page)) await survey.notePictures(page, path);
  });
  if (!undo) await pictures.encode(await survey.wantedPictures(), cache, dryRun);
  if (!undo) await cache.sweep();
  const plan = planSite(site, survey.pages, pictures);
  const offline = options.offline ? chooseWorker(site, survey.findWorker(), problems) : 'no';
  const context: SiteContext = {
    site,
    pictures,
    sheets,
    record,
    offline,
    readsImages: imageReadingTest(site),
    manifest: publish(plan, record),
  };

  const texts = [...oldSheets, ...pages];
  const rewritten = new Set(texts.flatMap(withCompressedCopies));
  const copy = (paths: readonly string[]): void => paths.forEach((path) => output.copy(path, join(root, path)));
  copy(mirrored.filter((path) => !rewritten.has(path)));
  const surveyed = new Set(survey.pages.map(({ path }) => path));
  let icons = 0;
  await forEachFile(site, texts, problems, async (file, path) => {
    if (!isPage(path)) return file.save(output, withoutImageSets(file.text));
    const page = Object.assign(authoredPage(file, path), { isUndoable: true });
    const state = { ...context, isAdopted: plan.pages.has(path), uses: [], icons: 0 };
    await runPasses(page, surveyed.has(path) ? PAGE_PASSES : [], state);
    file.save(output, page.toString(), page.text, out ? undefined : record);
    icons += state.icons;
  });
  const failed = new Set(problems.errors.flatMap(({ file }) => withCompressedCopies(file)));
  copy(mirrored.filter((path) => failed.has(path)));
  // A page that could not be restored still needs our files.
  if (!undo || !failed.size) record.finish();

  const changedFiles = texts.filter((path) => output.written.has(path) && !failed.has(path));
  const lighterPaths = new Set([...plan.published].map(({ source }) => source.path));
  const result: AdoptResult = {
    pages: undo ? pages.length : pages.filter((path) => !pictures.isExcluded(path)).length,
    changed: changedFiles.length,
    changedFiles,
    removedFiles: [...output.removed].sort(),
    pictures: plan.published.size,
    shown: plan.savings.size,
    encoded: pictures.encoded,
    icons,
    phone: sumOf(dryRun ? [] : plan.savings.values()),
    leftAlone: [...pictures.reasons.keys()]
      .filter((file) => !lighterPaths.has(file))
      .sort()
      .map((file) => ({ file, reason: pictures.reasons.get(file)! })),
    scriptHash: SCRIPT_HASHES,
    ...problems.sorted(),
  };
  if (report) writeReport(report, reportPage(result, plan.weights, await comparePictures(plan.savings)));
  return result;
}
