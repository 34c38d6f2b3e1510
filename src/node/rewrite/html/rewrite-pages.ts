import { Problems, type Problem } from '../../build/problems.js';
import { missingScripts } from '../../build/ready-files.js';
import { OutputFolder } from '../../store/output-folder.js';
import type { ServedFolder } from '../folder/served-folder.js';
import { Page } from '../page/page.js';
import { forEachFile, runPasses, templateTest } from '../pipeline.js';
import {
  addChildren,
  addStyle,
  addTags,
  findImages,
  newPageState,
  removeEarlierMarkup,
  type Settings,
} from './passes.js';

export interface RewriteResult {
  /** The pages that were read, and those of them that were written. */
  pages: number;
  changed: number;
  /** The elements that a manifest lists, and those of them that load with no script. */
  images: number;
  first: number;
  /** A page with an error is as it was. */
  errors: Problem[];
  warnings: Problem[];
}

/** Without parsing the page, which is then not worth it. */
export const mayHaveImages = (text: string): boolean => /<mri-img/i.test(text);

const PASSES = [removeEarlierMarkup, findImages, addChildren, addTags, addStyle];

/** `mri-img html`. */
export async function rewritePages(
  folder: ServedFolder,
  paths: readonly string[],
  bundler: Pick<Settings, 'isBundled' | 'bundledSet'> = {},
): Promise<RewriteResult> {
  const counts = { pages: paths.length, changed: 0, images: 0, first: 0 };
  const problems = new Problems();
  const output = new OutputFolder(folder.root);
  const isTemplate = templateTest(folder, problems);

  await forEachFile(folder, paths, problems, async (file, path) => {
    const page = mayHaveImages(file.text) && new Page(file.text, folder.urlOf(path));
    if (!page || isTemplate(page)) return;
    const state = newPageState(folder, { ...bundler, warn: (code, message) => problems.warn(code, path, message) });
    const text = (await runPasses(page, PASSES, state)).toString();
    for (const [script, from] of missingScripts(folder.root, state.scriptFolder)) output.copy(script, from);
    if (text !== file.text) {
      file.save(output, text);
      counts.changed++;
    }
    counts.images += state.images.length + state.named.size;
    counts.first += state.first.size + state.shapes.size + [...state.named.values()].filter(Boolean).length;
  });
  return { ...counts, ...problems.sorted() };
}
