// The one loop over a site's pages. `mri-img site` and `mri-img html` differ in the passes that they give it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '../build/problems.js';
import { MriError } from '../../core/mri-error.js';
import type { ServedFolder } from './folder/served-folder.js';
import { TextFile } from './folder/text-file.js';
import { Page } from './page/page.js';
import { lineage, textOf, type Tag } from './page/parsed-page.js';

/** It changes the page, or notes something in its context. It returns a page only where that had to be read again. */
export type Pass<Context> = (page: Page, context: Context) => Page | void | Promise<Page | void>;

export const isPage = (path: string): boolean => /\.html?$/i.test(path);

export function pagesOf({ root, files }: ServedFolder): string[] {
  const pages = files.filter(isPage);
  if (!pages.length) throw new MriError('bad-option', `${root} holds no HTML page. Build the site first.`);
  return pages;
}

export async function runPasses<Context>(
  page: Page,
  passes: readonly Pass<Context>[],
  context: Context,
): Promise<Page> {
  for (const pass of passes) page = (await pass(page, context)) ?? page;
  return page;
}

/** Opens one file after another. A file that fails is noted, and the rest are done. */
export async function forEachFile(
  folder: ServedFolder,
  paths: readonly string[],
  problems: Problems,
  work: (file: TextFile, path: string) => Promise<void> | void,
): Promise<void> {
  for (const path of paths) {
    try {
      await work(new TextFile(folder.root, path), path);
    } catch (error) {
      const { message, syscall } = error as NodeJS.ErrnoException;
      if (error instanceof MriError) problems.caught(path, error);
      else if (syscall) {
        problems.error('output-conflict', path, `${message}. Check its permissions and the free space.`);
      } else throw error;
    }
  }
}

const SOURCE_CODE_SIGNS = ['package.json', '.git', 'manage.py', 'pyproject.toml', 'composer.json', 'Gemfile', 'go.mod'];
const TEMPLATE_SYNTAX = /\{%[^]*?%\}|\{\{[^]*?\}\}|<%[^]*?%>|<\?(php|=)/;

function isTemplate({ tags, comments, text }: Page): boolean {
  const isQuoted = (tag: Tag): boolean =>
    lineage(tag).some(({ tagName }) => /^(pre|code|script|style|textarea)$/.test(tagName));
  const hasSyntax = (tag: Tag): boolean =>
    [textOf(tag), ...tag.attrs.map(({ name, value }) => (name.startsWith('data-') ? '' : value))].some((each) =>
      TEMPLATE_SYNTAX.test(each),
    );
  // The parser takes PHP for a comment.
  return (
    text.startsWith('---') ||
    comments.some((each) => /^\?(php|=)/.test(each)) ||
    tags.some((tag) => hasSyntax(tag) && !isQuoted(tag))
  );
}

/** Warns of a folder that looks like source code, and returns a test for the unrendered templates in it. */
export function templateTest({ root }: ServedFolder, problems: Problems): (page: Page) => boolean {
  const sign = SOURCE_CODE_SIGNS.find((name) => existsSync(join(root, name)));
  if (!sign) return () => false;
  const message =
    'This folder looks like source code, so its templates are left alone. Name the folder that your site is built into.';
  problems.warn('bad-option', sign, message);
  return isTemplate;
}
