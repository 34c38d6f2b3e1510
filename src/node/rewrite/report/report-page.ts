import { count } from '../../build/counts.js';
import { formatBytes } from '../../../core/helpers/format-bytes.js';
import type { AdoptResult, PhoneBytes } from '../site/options.js';
import type { PageWeight } from '../site/plan.js';
import { escapeHtml, openTag } from '../../markup/html.js';
import { policyHash } from '../page/content-security-policy.js';
import type { Comparison } from './compare-pictures.js';
import { REPORT_STYLE } from './report-style.js';

/** Tells a report, which the next may replace, from any other file. */
export const REPORT_MARK = '<meta name="generator" content="mri-img site --report">';

const SCRIPT = `addEventListener('input', ({ target }) => target.parentNode.style.setProperty('--split', target.value + '%'));`;
const POLICY = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src ${policyHash(SCRIPT)}`;
/** A longer list of files starts closed. */
const OPEN_LIST = 8;

const percent = (part: number, whole: number): number => (whole ? Math.round((part / whole) * 100) : 0);
const saved = ({ before, after }: PhoneBytes): string => `${percent(before - after, before)}%`;
const code = (text: string): string => `<code>${escapeHtml(text)}</code>`;

function headline({ pictures, shown, phone }: AdoptResult): string {
  if (!pictures) return '<h1>No picture was made lighter</h1>';
  const others = `<p>The figures here leave out ${count(pictures - shown, 'lighter picture')}, whose gain depends on where scripts or CSS show them.</p>`;
  if (!shown) return `<h1>${count(pictures, 'picture')} made lighter</h1>\n${others}`;
  return `<h1>${count(shown, 'picture')}, ${saved(phone)} lighter on a phone</h1>
<p>Together they weigh about ${formatBytes(phone.after)}, down from ${formatBytes(phone.before)}.</p>${shown < pictures ? others : ''}`;
}

function pagesSection(pages: readonly PageWeight[]): string {
  const bar = (width: number, inner = ''): string => `<span class="bar" style="width:${width}%">${inner}</span>`;
  const row = (page: PageWeight): string =>
    `<tr><th scope="row">${code(page.path)}${bar(percent(page.before, pages[0]!.before), bar(percent(page.after, page.before)))}` +
    `<td>${formatBytes(page.before)}<td>${formatBytes(page.after)}<td>${saved(page)}`;
  return `<h2>Each page</h2>
<p>These are the bytes of pictures that a phone fetches when it scrolls to the end, with the script that measures them.
They are estimates for a screen 390 px wide at 3x, on which each picture is as wide as its tag and the screen allow. A
picture that your CSS draws smaller costs less.</p>
<table><thead><tr><th>Page<th>Before<th>After<th>Saved<tbody>
${pages.map(row).join('\n')}
</table>`;
}

function slider({ path, alt, before, after, lighter, crops }: Comparison): string {
  const { width, height } = crops;
  return `<figure><figcaption><h3>${code(path)}</h3>${alt ? `<div>${escapeHtml(alt)}</div>` : ''}
A phone gets it as ${lighter.format.toUpperCase()}, ${lighter.width} px wide.
<div class="sides" style="max-width:${Math.max(width, 320)}px"><span>Before: ${formatBytes(before)}</span>
<span>After: ${formatBytes(after)}</span></div></figcaption>
<div class="slider">
${openTag('img', { width, height, alt: `Before: ${alt || path}`, src: crops.before })}
${openTag('img', { width, height, alt: `After: ${alt || path}`, src: crops.after })}
${openTag('input', { type: 'range', step: 2, autocomplete: 'off', 'aria-label': `The line between before and after, for ${path}` })}
</div></figure>`;
}

const picturesSection = (comparisons: readonly Comparison[]): string =>
  comparisons.length
    ? `<h2>The heaviest pictures</h2>
<p>Each shows the middle of a picture at 1:1. On the right is the file that a phone now gets, and on the left is the
original at the same scale. Drag the line, or move it with the arrow keys.</p>
${comparisons.map(slider).join('\n')}`
    : '';

function leftAloneSection({ leftAlone, errors }: AdoptResult): string {
  const all = [...leftAlone, ...errors.map(({ file, message }) => ({ file, reason: message }))];
  const lists = [...new Set(all.map(({ reason }) => reason))].map((reason) => {
    const items = all.filter((each) => each.reason === reason).map(({ file }) => `<li>${code(file)}`);
    const summary = `${escapeHtml(reason[0]!.toUpperCase() + reason.slice(1))} (${items.length})`;
    return `<details${items.length > OPEN_LIST ? '' : ' open'}><summary>${summary}</summary><ul>${items.join('')}</ul></details>`;
  });
  return `<h2>Left alone</h2>\n${lists.join('\n') || '<p>Nothing was left alone.</p>'}`;
}

/** A page that needs no other file. */
export const reportPage = (
  result: AdoptResult,
  pages: readonly PageWeight[],
  comparisons: readonly Comparison[],
): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
${REPORT_MARK}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>What mri-img site did</title>
<link rel="icon" href="data:,">
<style>${REPORT_STYLE}</style>
<script>${SCRIPT}</script>
<main>
${headline(result)}
${pagesSection(pages.toSorted((a, b) => b.before - a.before))}
${picturesSection(comparisons)}
${leftAloneSection(result)}
</main>
`;
