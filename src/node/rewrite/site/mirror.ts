import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isInside } from '../../store/cache-folder.js';
import type { Problems } from '../../build/problems.js';
import { ORIGIN } from '../../build/read-manifest-file.js';
import { areIdentical } from '../../store/output-folder.js';
import { MriError } from '../../../core/mri-error.js';
import { PICTURE_EXTENSION, SITE_FILES_FOLDER } from '../../../core/protocol/site-listing.js';
import { listFiles } from '../../store/list-files.js';
import { TextFile } from '../folder/text-file.js';
import type { WriteRecord } from '../folder/write-record.js';
import { Page } from '../page/page.js';
import { isPage } from '../pipeline.js';
import { undoEdits } from './undo.js';

/** Makes the record's folder a mirror of these files of `root`. It throws, before any write, if something would be lost. */
export function startMirror(root: string, paths: readonly string[], record: WriteRecord, problems: Problems): void {
  const out = record.output.root;
  if (isInside(out, root) || isInside(root, out)) {
    throw new MriError('bad-option', `${out} and ${root} overlap. Name a folder beside the site, or give no --out.`);
  }
  const present = record.isMirror ? [] : listFiles(out).filter((path) => !record.isAdded(path));
  // Release 0.2.0 kept no record, so its copy is told from another site by a page or a picture that they share.
  const sources = new Set(paths);
  const shared = present.filter((path) => sources.has(path));
  const authored = (folder: string, path: string): string =>
    undoEdits(new Page(new TextFile(folder, path).text, ORIGIN)).text;
  const isSame = (path: string): boolean =>
    isPage(path)
      ? authored(root, path) === authored(out, path)
      : PICTURE_EXTENSION.test(path) && areIdentical(join(root, path), join(out, path));
  const isEarlierCopy = !record.exists && existsSync(join(out, SITE_FILES_FOLDER)) && shared.some(isSame);
  if (present.length && !isEarlierCopy) {
    throw new MriError('output-conflict', `${out} holds files that would be lost. Name an empty or a new folder.`);
  }
  for (const path of present.filter((each) => !sources.has(each))) {
    problems.warn(
      'output-conflict',
      path,
      `It is in ${out} but not in the source. Delete it there if it is out of date.`,
    );
  }
  record.mirror(paths, (path) => join(root, path), isEarlierCopy);
}
