import type { BuildProgress, BuildResult, Problem } from '../build/index.js';
import { formatBytes } from '../core/format-bytes.js';

const MAX_WARNINGS = 20;
const PIPED_PROGRESS_MS = 5000;

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export function printProblems({
  errors,
  warnings,
}: {
  errors: readonly Problem[];
  warnings: readonly Problem[];
}): void {
  const print = (level: string, { code, file, message }: Problem): void =>
    console.error(`${level} [${code}] ${file}: ${message}`);
  for (const warning of warnings.slice(0, MAX_WARNINGS)) print('warning', warning);
  if (warnings.length > MAX_WARNINGS) {
    console.error(`… and ${count(warnings.length - MAX_WARNINGS, 'more warning')}. --json lists them all.`);
  }
  for (const error of errors) print('error', error);
}

export function printBuild(result: BuildResult): void {
  const { images, variants, bytes, written, milliseconds, errors } = result;
  printProblems(result);
  const leftOut = errors.length ? ` ${count(errors.length, 'error')}.` : '';
  console.log(
    `${count(images, 'image')}, ${count(variants, 'variant')}, ${formatBytes(bytes)} in ${(milliseconds / 1000).toFixed(1)} s ` +
      `(${count(written, 'file')} written).${leftOut}`,
  );
}

/** One line that rewrites itself on a terminal, and a line every few seconds in a log. */
export function progressPrinter(): (progress: BuildProgress) => void {
  const { isTTY } = process.stderr;
  let last = performance.now();
  return ({ done, total }) => {
    if (isTTY && done === total) process.stderr.write('\r\x1b[K');
    if (done === total || performance.now() - last < (isTTY ? 50 : PIPED_PROGRESS_MS)) return;
    last = performance.now();
    process.stderr.write(isTTY ? `\r\x1b[KBuilding ${done} of ${total}` : `Building ${done} of ${total}\n`);
  };
}
