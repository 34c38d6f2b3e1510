import { atWidth } from '../../core/ladder.js';
import { memo } from '../../core/memo.js';
import { area, roundSize, sameSize, scaleSize, type Size } from '../../core/size.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import { qualify, type Qualifier, type Scheme } from './qualifiers.js';

/** The files of one logical image. */
export interface ImageSet {
  readonly name: string;
  readonly base: Size;
  /** Smallest first, one for each size. */
  readonly bitmaps: readonly SourceFile[];
  readonly vector?: SourceFile;
  /** One file with no qualifier. */
  readonly isLone: boolean;
}

type Member = Qualifier & { readonly name: string; readonly file: SourceFile };

const LARGEST_ICON_FOLDER = 1024;

const isVector = ({ file }: Member): boolean => file.format === 'svg';
const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));
const sizeText = ({ width, height }: Size): string => `${width}×${height}`;

/** `32/` is a size and `2024/` is not: the number must be the size of a file inside it, or beside one that is. */
function sizeFolderTest(files: readonly SourceFile[]): (folder: string) => boolean {
  const proven = new Set<string>();
  for (const { path, width, height } of files) {
    for (const { 1: number, index } of path.matchAll(/(?<=^|\/)(\d+)(?=\/)/g)) {
      if (+number! === width || +number! === height) {
        proven.add(path.slice(0, index + number!.length)).add(path.slice(0, index));
      }
    }
  }
  return (folder) => {
    const at = folder.lastIndexOf('/') + 1;
    return proven.has(folder) || (proven.has(folder.slice(0, at)) && +folder.slice(at) <= LARGEST_ICON_FOLDER);
  };
}

function baseOf(members: Member[], wanted: number | undefined): Size {
  const implied = ({ file, scale = 1 }: Member): Size => roundSize(scaleSize(file, 1 / scale));
  const offOne = ({ scale = 1 }: Member): number => Math.abs(Math.log(scale));
  const sorted = members.toSorted(
    (a, b) => offOne(a) - offOne(b) || +!!a.size - +!!b.size || area(a.file) - area(b.file),
  );
  const first = implied(sorted[0]!);
  if (!wanted || !members.some((member) => member.size ?? (member.isQualified && isVector(member)))) return first;
  const named = sorted.find((member) => member.size === wanted);
  return named ? implied(named) : atWidth(first, wanted);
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

function toSet(members: Member[], wantedBase: number | undefined, problems: Problems): ImageSet {
  const { name } = members[0]!;
  const kept: Member[] = [];
  // Where `16@2x/` and `32/` both hold 32 px, the one drawn for that size is kept.
  for (const member of members.toSorted((a, b) => (a.scale ?? 1) - (b.scale ?? 1))) {
    const sameClaim = (other: Member): boolean =>
      other.size === member.size && (other.scale ?? 1) === (member.scale ?? 1);
    const rival = kept.find(
      (other) =>
        isVector(other) === isVector(member) &&
        (sameClaim(other) || isVector(other) || sameSize(other.file, member.file)),
    );
    if (!rival) kept.push(member);
    else if (rival.file.digest === member.file.digest && rival.name === member.name) continue;
    else if (sameClaim(rival)) {
      problems.error('name-conflict', member.file.path, `It and ${rival.file.path} both claim "${name}". Rename one.`);
    } else {
      problems.warn(
        'name-conflict',
        member.file.path,
        `It is left out: ${rival.file.path} serves the same size of "${name}".`,
      );
    }
  }
  const bitmaps = kept.filter((member) => !isVector(member));
  const base = baseOf(bitmaps.length ? bitmaps : kept, wantedBase);
  for (const member of bitmaps) checkClaim(member, base, problems);
  return {
    name,
    base,
    bitmaps: bitmaps.map(({ file }) => file).sort((a, b) => area(a) - area(b)),
    vector: kept.find(isVector)?.file,
    isLone: kept.length === 1 && !kept[0]!.isQualified,
  };
}

/** Names only group files. Real pixel sizes decide the rest. */
export function groupSets(
  files: readonly SourceFile[],
  schemes: readonly Scheme[],
  base: number | undefined,
  problems: Problems,
): ImageSet[] {
  const isSizeFolder = sizeFolderTest(files);
  // Names that differ only in case would overwrite each other on macOS and Windows, so they meet here.
  const groups = new Map<string, Member[]>();
  for (const file of files) {
    const member = { ...qualify(file.path, schemes, isSizeFolder), file };
    memo(groups, member.name.toLowerCase(), () => []).push(member);
  }

  const joined = new Set<Member[]>();
  for (const [key, members] of groups) {
    const vectors = groups.get(stemOf(key) + '.svg');
    if (!vectors || vectors === members || ![...members, ...vectors].some(({ isQualified }) => isQualified)) continue;
    members.push(...vectors);
    // A plain `logo.svg` stays an image of its own as well.
    if (vectors.every(({ isQualified }) => isQualified)) joined.add(vectors);
  }
  return [...groups.values()]
    .filter((members) => !joined.has(members))
    .map((members) => toSet(members, base, problems))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
