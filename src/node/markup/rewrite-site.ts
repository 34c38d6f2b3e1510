import type { RewriteResult } from '../rewrite/html/rewrite-pages.js';

export interface RewriteOptions {
  /** Where the folder is served: `/` by default, a path such as `/docs/`, or a whole URL. */
  base?: string;
}

/** Rewrites a built site's pages in place, so that their first images start without the script. */
export async function rewriteSite(root: string, { base = '/' }: RewriteOptions = {}): Promise<RewriteResult> {
  // A server that only renders markup does not load the parsers.
  const [{ ServedFolder }, { pagesOf }, { rewritePages }] = await Promise.all([
    import('../rewrite/folder/served-folder.js'),
    import('../rewrite/pipeline.js'),
    import('../rewrite/html/rewrite-pages.js'),
  ]);
  const folder = new ServedFolder(root, base);
  return rewritePages(folder, pagesOf(folder));
}
