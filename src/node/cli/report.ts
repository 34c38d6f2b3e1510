import { count, countsByReason } from '../build/counts.js';
import type { BuildProgress, BuildResult, Problem } from '../build/index.js';
import { problemLines } from '../build/problem-lines.js';
import { formatBytes } from '../../core/helpers/format-bytes.js';

const PIPED_PROGRESS_MS = 5000;

export function printProblems({
  errors,
  warnings,
}: {
  errors: readonly Problem[];
  warnings: readonly Problem[];
}): void {
  for (const line of problemLines(warnings)) console.error(`warning ${line}`);
  for (const line of problemLines(errors)) console.error(`error ${line}`);
}

export function printBuild(result: BuildResult): void {
  const { images, aliases, variants, bytes, sourceBytes, written, milliseconds, leftOut, errors } = result;
  printProblems(result);
  const lines = [
    `${count(images, 'image')}, ${count(variants, 'variant')}, ${formatBytes(bytes)} from ${formatBytes(sourceBytes)} of sources, ` +
      `in ${(milliseconds / 1000).toFixed(1)} s (${count(written, 'file')} written).` +
      (errors.length ? ` ${count(errors.length, 'error')}.` : ''),
  ];
  if (aliases) lines.push(`${count(aliases, 'further name')} for the same pictures.`);
  if (leftOut.length) lines.push(`${count(leftOut.length, 'picture')} left out (${countsByReason(leftOut)}).`);
  console.log(lines.join('\n'));
}

const duration = (seconds: number): string => (seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`);

/** One line that rewrites itself on a terminal, and a line every few seconds in a log. */
export function progressPrinter(): (progress: BuildProgress) => void {
  const { isTTY } = process.stderr;
  let last = performance.now();
  return ({ done, total, secondsLeft }) => {
    if (isTTY && done === total) process.stderr.write('\r\x1b[K');
    if (done === total || performance.now() - last < (isTTY ? 50 : PIPED_PROGRESS_MS)) return;
    last = performance.now();
    const line = `Building ${done} of ${total}${secondsLeft ? `, about ${duration(secondsLeft)} left` : ''}`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : line + '\n');
  };
}
