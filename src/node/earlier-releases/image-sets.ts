import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SITE_FILES_FOLDER } from '../../core/protocol/site-listing.js';
import type { ServedFolder } from '../rewrite/folder/served-folder.js';
import { MAX_FILE_BYTES } from '../rewrite/folder/text-file.js';
import { parseCss } from '../rewrite/page/style-sheets.js';

/** Release 0.2.0 followed each background with an `image-set()`, in sheets and in pages. */
export function withoutImageSets(css: string): string {
  if (!css.includes(SITE_FILES_FOLDER)) return css;
  const spans: [number, number][] = [];
  parseCss(css).walkDecls('background-image', ({ value, source, raws }) => {
    if (!/image-set\(url\("[^"]*mri-site\/[^"]*"\) type/.test(value)) return;
    const [start, end] = [source!.start!.offset, source!.end!.offset];
    const separator = start - raws.before!.length - 1;
    spans.push(css[separator] === ';' ? [separator, css[end - 1] === ';' ? end - 1 : end] : [start, end]);
  });
  return spans.reduceRight((text, [start, end]) => text.slice(0, start) + text.slice(end), css);
}

/** The style sheets that release 0.2.0 may have edited. */
export const editedSheets = ({ files, root }: ServedFolder): string[] =>
  files.filter(
    (path) =>
      /\.css$/i.test(path) &&
      statSync(join(root, path)).size <= MAX_FILE_BYTES &&
      readFileSync(join(root, path)).includes(SITE_FILES_FOLDER),
  );
