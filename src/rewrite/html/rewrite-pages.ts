import { join } from 'node:path';
import { Problems, type Problem } from '../../build/problems.js';
import { addMissingScripts } from '../../build/ready-files.js';
import { MriError } from '../../core/mri-error.js';
import { nameIn } from '../../core/protocol/names.js';
import { Doubts } from './img/reasons-to-skip.js';
import { ImgRules } from './img/img-rules.js';
import { openPageFile } from '../folder/text-file.js';
import { rewritePage } from './rewrite-page.js';
import type { ServedFolder } from '../folder/served-folder.js';

export interface RewriteResult {
  /** The pages that were read, and those of them that were written. */
  pages: number;
  changed: number;
  /** The elements that a manifest lists, those of them that load with no script, and those that this run renamed. */
  images: number;
  first: number;
  takenOver: number;
  /** A page with an error is as it was. */
  errors: Problem[];
  warnings: Problem[];
}

export const isPage = (path: string): boolean => /\.html?$/i.test(path);

/** Without parsing the page. */
export const mayHaveImages = (text: string, takesOverImg: boolean): boolean =>
  (takesOverImg ? /<(mri-)?img/i : /<mri-img/i).test(text);

export function recordFailure(problems: Problems, path: string, error: unknown): void {
  const { message, syscall } = error as NodeJS.ErrnoException;
  if (error instanceof MriError) problems.caught(path, error);
  else if (syscall) problems.error('output-conflict', path, `${message}. Check its permissions and the free space.`);
  else throw error;
}

export async function rewritePages(
  site: ServedFolder,
  paths: readonly string[],
  options: { takesOverImg: boolean; isBundled?: boolean },
): Promise<RewriteResult> {
  const counts = { pages: paths.length, changed: 0, images: 0, first: 0, takenOver: 0 };
  const problems = new Problems();
  const imgRules = new ImgRules(site);
  const doubts = options.takesOverImg ? new Doubts(site) : undefined;

  async function rewrite(path: string): Promise<void> {
    const file = await openPageFile(join(site.root, path));
    if (!mayHaveImages(file.text, options.takesOverImg)) return;
    const warn = (code: Problem['code'], message: string): void => problems.warn(code, path, message);
    const page = await rewritePage(file.text, site.urlOf(path), {
      isBundled: options.isBundled,
      site,
      imgRules,
      doubts,
      warn,
    });
    if (page.scriptFolder) addMissingScripts(join(site.root, nameIn(site.url, page.scriptFolder)!));
    if (page.text !== file.text) {
      await file.write(page.text);
      counts.changed++;
    }
    for (const name of ['images', 'first', 'takenOver'] as const) counts[name] += page[name];
  }

  for (const path of paths) await rewrite(path).catch((error: unknown) => recordFailure(problems, path, error));
  return { ...counts, ...problems.sorted() };
}
