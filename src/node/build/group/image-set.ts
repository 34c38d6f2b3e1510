import { atWidth } from '../../../core/selection/ladder.js';
import { area, roundSize, sameSize, scaleSize, type Size } from '../../../core/helpers/size.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import { isVector, type Member } from './member.js';

export interface Drawing {
  readonly file: SourceFile;
  /** The width in CSS pixels that it is drawn for. Absent where it serves all that is above the others. */
  readonly drawnFor?: number;
}

/** The files of one logical image. */
export interface ImageSet {
  readonly name: string;
  readonly base: Size;
  /** Smallest first, one for each size. */
  readonly bitmaps: readonly SourceFile[];
  /** Smallest first, one for each size. */
  readonly vectors: readonly Drawing[];
  /** A further name for pictures that another set has. */
  readonly isAlias: boolean;
  /** For a smaller copy of a master: the file that goes under its name. */
  readonly ownFile?: SourceFile;
  /** An alias that is there only because an earlier release gave the name. */
  readonly isOldName?: boolean;
}

export const filesOf = ({ bitmaps, vectors }: ImageSet): SourceFile[] => [
  ...bitmaps,
  ...vectors.map(({ file }) => file),
];

const sizeText = ({ width, height }: Size): string => `${width}×${height}`;

/** A vector is as large as its name says. That may be its height, if it is wide. */
function nominalSize({ file, size, scale = file.density ?? 1 }: Member): Size {
  if (file.format !== 'svg' || !size) return roundSize(scaleSize(file, 1 / scale));
  return file.width === size || file.height === size
    ? file
    : roundSize(scaleSize(file, size / Math.max(file.width, file.height)));
}

/** Whether only one of the two can be in a set. */
export function areRivals(a: Member, b: Member): boolean {
  if (isVector(a) !== isVector(b)) return false;
  return isVector(a) ? a.size === b.size : sameClaim(a, b) || sameSize(a.file, b.file);
}

export const sameClaim = (a: Member, b: Member): boolean => a.size === b.size && (a.scale ?? 1) === (b.scale ?? 1);

function baseOf(members: readonly Member[], wanted: number | undefined): Size {
  const offOne = ({ scale = 1 }: Member): number => Math.abs(Math.log(scale));
  // A file with no size in its name is the base, unless it is the `scalable/` one.
  const isSized = (member: Member): number => Number(!!member.size || (isVector(member) && !!member.isQualified));
  const smallness = (member: Member): number => (isVector(member) ? (member.size ?? Infinity) : area(member.file));
  const sorted = members.toSorted(
    (a, b) => offOne(a) - offOne(b) || isSized(a) - isSized(b) || smallness(a) - smallness(b),
  );
  const { width, height } = nominalSize(sorted[0]!);
  const first = { width, height };
  if (!wanted || !members.some(isSized)) return first;
  const named = sorted.find((member) => member.size === wanted);
  return named ? roundSize(nominalSize(named)) : atWidth(first, wanted);
}

function checkClaim({ file, scale = 1, size }: Member, base: Size, problems: Problems): void {
  const near = (actual: number, claimed: number): boolean => Math.abs(actual - claimed) <= Math.max(1, scale);
  const isAsClaimed = size
    ? near(file.width, size * scale) || near(file.height, size * scale)
    : near(file.width, base.width * scale);
  const slack = file.width / base.width + 1;
  if (!isAsClaimed) {
    const claimed = Math.round((size ?? base.width) * scale);
    problems.warn(
      'size-mismatch',
      file.path,
      `Its name says ${claimed} px, but it is ${sizeText(file)}, and is listed as that.`,
    );
  } else if (Math.abs(atWidth(base, file.width).height - file.height) > slack) {
    problems.warn(
      'size-mismatch',
      file.path,
      `It is ${sizeText(file)}, but is drawn in the shape of the base, ${sizeText(base)}.`,
    );
  }
}

/** `members` have no rivals among them. Without `problems` it is an alias, whose files have been checked already. */
export function toSet(members: readonly Member[], wantedBase: number | undefined, problems?: Problems): ImageSet {
  const bitmaps = members.filter((member) => !isVector(member));
  const vectors = members.filter(isVector).sort((a, b) => (a.size ?? Infinity) - (b.size ?? Infinity));
  // One vector above all the bitmaps needs no size.
  const hasChoice = vectors.length > 1 || bitmaps.some(({ size = 0 }) => size > (vectors[0]?.size ?? Infinity));
  const base = baseOf(bitmaps.length ? bitmaps : members, wantedBase);
  if (problems) for (const member of bitmaps) checkClaim(member, base, problems);
  return {
    name: members[0]!.name,
    base,
    bitmaps: bitmaps.map(({ file }) => file).sort((a, b) => area(a) - area(b)),
    vectors: vectors.map((member) => ({
      file: member.file,
      drawnFor: hasChoice && member.size ? nominalSize(member).width : undefined,
    })),
    isAlias: !problems,
  };
}
