import { count, countsByReason } from '../../build/counts.js';
import { formatBytes } from '../../../core/helpers/format-bytes.js';
import { SITE_FILES_FOLDER } from '../../../core/protocol/site-listing.js';
import type { AdoptOptions, AdoptResult } from './options.js';

function whyUnchanged({ pages, pictures, icons, leftAlone, errors }: AdoptResult): string {
  if (!pages) return 'every page is excluded';
  if (errors.length) return 'of the errors above';
  if (pictures || icons) return 'an earlier run has done it all';
  return leftAlone.length ? 'every picture was left alone' : 'the site has no pictures';
}

function dryRunLines({ changedFiles, removedFiles, leftAlone, pictures, encoded }: AdoptResult): string[] {
  return [
    ...changedFiles.map((file) => `Would change ${file}`),
    ...removedFiles
      .filter((file) => !`/${file}`.includes('/' + SITE_FILES_FOLDER))
      .map((file) => `Would remove ${file}`),
    ...leftAlone.map(({ file, reason }) => `Would leave ${file} alone: ${reason}`),
    `${count(changedFiles.length, 'file')} would change, and ${count(pictures, 'picture')} would be made lighter.`,
    ...(encoded ? [`${count(encoded, 'picture')} would be encoded first, and may turn out to gain nothing.`] : []),
    'This was a dry run, so nothing was written.',
  ];
}

/** What a run did, in a few lines for a terminal. */
export function summaryOf(result: AdoptResult, { undo, dryRun }: AdoptOptions = {}): string {
  const { pages, changed, removedFiles, pictures, shown, encoded, icons, phone, leftAlone } = result;
  if (dryRun) return dryRunLines(result).join('\n');
  if (undo) {
    return `${count(changed, 'file')} restored, and ${count(removedFiles.length, 'file')} of mri-img's removed.`;
  }
  const lines = [
    `${count(pages, 'page')} read, ${count(changed, 'file')} changed. ${count(pictures, 'picture')} made lighter (${encoded} newly encoded).`,
  ];
  const weight = `about ${formatBytes(phone.after)}, down from ${formatBytes(phone.before)}.`;
  if (shown) lines.push(`On a phone ${shown < pictures ? `the ${shown} that the pages show` : 'they'} weigh ${weight}`);
  if (shown < pictures) {
    lines.push(`The gain on ${count(pictures - shown, 'picture')} depends on where scripts or CSS show them.`);
  }
  if (icons) lines.push(`${count(icons, 'icon')} written into the pages.`);
  if (leftAlone.length) lines.push(`Left alone: ${countsByReason(leftAlone)}. --json names them.`);
  if (leftAlone.some(({ reason }) => reason === 'not in the folder') && !shown) {
    lines.push('If the site is served below a path, give that path with --base.');
  }
  if (!changed && !removedFiles.length) lines.push(`Nothing changed, because ${whyUnchanged(result)}.`);
  return lines.join('\n');
}
