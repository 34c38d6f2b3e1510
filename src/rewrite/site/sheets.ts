import type { Root } from 'postcss';
import parseSafely from 'postcss-safe-parser';
import parseValue from 'postcss-value-parser';
import { PageUrls } from '../page/page-urls.js';
import { addBackgrounds, addressIn } from './backgrounds.js';
import type { Context } from './context.js';

/** Undefined for a sheet that names no file. It is read as leniently as a browser reads it. */
export const parseSheet = (text: string): Root | undefined =>
  /url\(|@import/i.test(text) ? (parseSafely(text, { map: false }) as Root) : undefined;

export function noteSheet(url: string | undefined, { site, tally }: Context): void {
  const path = url && site.pathAt(url);
  if (path) tally.noteSheet(path);
}

export function noteImports(root: Root, urls: PageUrls, context: Context): void {
  root.walkAtRules(/^import$/i, ({ params }) =>
    noteSheet(urls.resolve(addressIn(parseValue(params).nodes[0])), context),
  );
}

/** The text of a linked style sheet, with lighter backgrounds. */
export async function adoptSheet(text: string, url: string, context: Context, reasonAgainst?: string): Promise<string> {
  const root = parseSheet(text);
  if (!root) return text;
  const urls = new PageUrls({ tags: [] }, url);
  const asParsed = root.toString();
  noteImports(root, urls, context);
  // What the parser has mended, a browser may have read in another way.
  const reason = reasonAgainst ?? (asParsed === text ? undefined : 'its style sheet has a syntax error');
  await addBackgrounds(root, urls, context, reason);
  return reason ? text : root.toString();
}
