import { MriError } from '../core/mri-error.js';
import type { RewriteResult } from '../rewrite/html/rewrite-pages.js';

export interface RewriteOptions {
  /** Also renames each `<img>` that a manifest lists. */
  img?: boolean;
  /** Where the folder is served: `/` by default, a path such as `/docs/`, or a whole URL. */
  base?: string;
}

/** Rewrites a built site's pages in place, so that their first images start without the script. */
export async function rewriteSite(
  root: string,
  { img = false, base = '/' }: RewriteOptions = {},
): Promise<RewriteResult> {
  // A server that only renders markup does not load the parsers.
  const [{ ServedFolder }, { isPage, rewritePages }] = await Promise.all([
    import('../rewrite/folder/served-folder.js'),
    import('../rewrite/html/rewrite-pages.js'),
  ]);
  const site = new ServedFolder(root, base);
  const pages = site.files.filter(isPage);
  if (!pages.length) throw new MriError('bad-option', `${root} holds no HTML page. Build the site first.`);
  return rewritePages(site, pages, { takesOverImg: img });
}
