import { memo } from '../../../core/helpers/memo.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import type { ImageSet } from './image-set.js';
import { sameShape, stemOf } from './member.js';

/** A number at the end of a file's name, or in a folder's, with the letters around it. */
const NUMBERED = /(?<=^|\/)([^/\d]*)(\d+(?:\.\d+)?)([^/\d]*)\/|([-_.@~ ][a-z]*)(\d+(?:\.\d+)?)([a-z]*)(?=\.\w+$)/gi;
const LAST_WORD = /[-_.@~ ][a-z]+$/i;
const SMALLEST_PERCENT = 50;
const LARGEST_SCALE = 4;

interface Numbered {
  readonly file: SourceFile;
  readonly number: number;
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= 1;

/** What the numbers stand for, if the files' widths go up with them. */
function fieldFor(all: readonly Numbered[], plain: SourceFile | undefined): string | undefined {
  if (new Set([...all.map(({ file }) => file.width), plain?.width].filter(Boolean)).size < 2) return undefined;
  const [first] = all as [Numbered];
  const unit = first.file.width / first.number;
  if (!all.every(({ file, number }) => sameShape(file, first.file) && isNear(file.width, number * unit))) {
    return undefined;
  }
  if (unit === 1) return all.length > 1 ? '{size}' : undefined;
  const isPercent = all.every(({ number }) => number >= SMALLEST_PERCENT);
  if (plain && !isNear(plain.width, isPercent ? unit * 100 : unit)) return undefined;
  if (isPercent) return '{percent}';
  return all.every(({ number }) => number <= LARGEST_SCALE) ? '{scale}' : undefined;
}

/** Warns, once for each scheme, of files that it would group and that are now images of their own. */
export function suggestSchemes(sets: readonly ImageSet[], problems: Problems): void {
  const lone = sets.flatMap(({ name, bitmaps, vectors, isAlias }) =>
    !isAlias && !vectors.length && bitmaps.length === 1 && bitmaps[0]!.path.normalize() === name ? bitmaps : [],
  );
  const byPath = new Map(lone.map((file) => [file.path, file]));
  const families = new Map<string, { pattern: string; rest: string; all: Numbered[] }>();
  const found = new Map<string, SourceFile[]>();

  for (const file of lone) {
    const { path } = file;
    for (const match of path.matchAll(NUMBERED)) {
      const number = (match[2] ?? match[5])!;
      const pattern = match[0].replace(number, '{}');
      const rest = path.slice(0, match.index) + path.slice(match.index + match[0].length);
      memo(families, `${pattern} ${rest}`, () => ({ pattern, rest, all: [] })).all.push({
        file,
        number: Number(number),
      });
    }
    const word = LAST_WORD.exec(stemOf(path))?.[0];
    const plain = word && byPath.get(stemOf(path).slice(0, -word.length) + path.slice(stemOf(path).length));
    const scale = plain ? file.width / plain.width : 0;
    if (plain && [2, 3].includes(scale) && file.height === plain.height * scale) {
      memo(found, `${word}=${scale}`, () => []).push(file);
    }
  }
  for (const { pattern, rest, all } of families.values()) {
    const field = fieldFor(all, byPath.get(rest));
    if (field) memo(found, pattern.replace('{}', field), () => []).push(...all.map(({ file }) => file));
  }
  for (const [scheme, files] of found) {
    const which = files.length > 1 ? `It and ${files.length - 1} more look like variants` : 'It looks like a variant';
    problems.warn(
      'ungrouped',
      files[0]!.path,
      `${which} of one picture at another size. --scheme='${scheme}' would group them.`,
    );
  }
}
