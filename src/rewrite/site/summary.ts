import { count, countsByReason } from '../../build/counts.js';
import { formatBytes } from '../../core/helpers/format-bytes.js';
import type { AdoptResult } from './options.js';

function whyUnchanged({ pages, pictures, icons, leftAlone, errors }: AdoptResult): string {
  if (!pages) return 'every page is excluded';
  if (errors.length) return 'of the errors above';
  if (pictures || icons) return 'an earlier run has done it all';
  return leftAlone.length ? 'every picture was left alone' : 'its pages have no pictures in their HTML or CSS';
}

/** A few lines for a terminal. */
export function summaryOf(result: AdoptResult): string {
  const { pages, changed, pictures, encoded, icons, phone, leftAlone } = result;
  const lines = [
    `${count(pages, 'page')} read, ${count(changed, 'file')} changed. ${count(pictures, 'picture')} made lighter (${encoded} newly encoded).`,
  ];
  if (pictures) {
    lines.push(`On a phone they weigh about ${formatBytes(phone.after)}, down from ${formatBytes(phone.before)}.`);
  }
  if (icons) lines.push(`${count(icons, 'icon')} written into the pages.`);
  if (leftAlone.length) lines.push(`Left alone: ${countsByReason(leftAlone)}. --json names them.`);
  if (leftAlone.some(({ reason }) => reason === 'not in the folder') && !pictures) {
    lines.push('If the site is served below a path, give that path with --base.');
  }
  if (!changed) lines.push(`Nothing changed, because ${whyUnchanged(result)}.`);
  return lines.join('\n');
}
