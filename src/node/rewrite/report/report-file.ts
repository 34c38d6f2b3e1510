import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { OutputFolder } from '../../store/output-folder.js';
import { MriError } from '../../../core/mri-error.js';
import { REPORT_MARK } from './report-page.js';

/** Call it before the work, which may take minutes. */
export function checkReportPath(path: string): void {
  if (!path || /[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new MriError('bad-option', `The report "${path}" must be a file, such as report.html.`);
  }
  const text = existsSync(path) && readFileSync(path, 'utf8');
  if (text && !text.includes(REPORT_MARK)) {
    throw new MriError('output-conflict', `${path} is not a report, and would be lost. Name a new file.`);
  }
}

export function writeReport(path: string, page: string): void {
  new OutputFolder(dirname(path)).write(basename(path), page);
}
