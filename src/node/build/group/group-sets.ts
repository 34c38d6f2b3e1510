import { posix } from 'node:path';
import { memo } from '../../../core/helpers/memo.js';
import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import { isInAssetCatalog, withAssetCatalogs } from './asset-catalog.js';
import { firstNames } from '../../earlier-releases/first-names.js';
import { areRivals, sameClaim, toSet, type ImageSet } from './image-set.js';
import { isVector, LARGEST_ICON, longSide, sameShape, stemOf, underOwnPath, type Member } from './member.js';
import { nameFiles } from './name-files.js';
import { BUILT_IN_SCHEMES, FIRST_SCHEMES, type Scheme } from './schemes.js';

const ignore = (): void => undefined;

/** Names that differ only in case would overwrite each other on macOS and Windows, so they meet here. */
function byName(members: readonly Member[]): Map<string, Member[]> {
  const groups = new Map<string, Member[]>();
  for (const member of members) memo(groups, member.name.toLowerCase(), () => []).push(member);
  return groups;
}

/** Windows takes an app's `.scale-` files for its tiles and its `.targetsize-` files for its icon, and they differ. */
function withWindowsIconsApart(members: readonly Member[]): Member[] {
  const has = (qualifier: string, { file }: Member): boolean =>
    new RegExp(`[._]${qualifier}-\\d[^/]*$`, 'i').test(file.path);
  const scaled = new Set(members.filter((member) => has('scale', member)).map(({ name }) => name));
  return members.map((member) => {
    const isIcon = scaled.has(member.name) && has('targetsize', member) && !has('scale', member);
    return isIcon ? { ...member, name: member.name.replace(/\.\w+$/, '.targetsize$&') } : member;
  });
}

/** Pages ask for a lone bitmap by its own path. A theme's icons and Android's resources have no such pages. */
function wantsOwnName({ name, bitmaps: [file, other], vectors }: ImageSet): boolean {
  if (!file || other || vectors.length || file.entry || /(^|\/)(drawable|mipmap)-/.test(file.path)) return false;
  return longSide(file) > LARGEST_ICON || posix.dirname(name) === posix.dirname(file.path);
}

/** Those whose name rests on a number, and that are not the same picture as the rest. */
function strangersIn(group: readonly Member[]): Member[] {
  const sure = group.filter(({ isDoubtful }) => !isDoubtful);
  const borne = group.filter(({ isDoubtful, isOdd }) => isDoubtful && !isOdd);
  const isOfMost = ({ file }: Member): boolean =>
    borne.filter((other) => sameShape(file, other.file)).length * 2 > borne.length;
  const model = sure[0] ?? borne.find(isOfMost);
  if (!model) return borne.length ? [...group] : [];
  const isPhoto = !isVector(model) && !model.isQualified && longSide(model.file) > LARGEST_ICON;
  return borne.filter(({ file, isForIcons }) => !sameShape(file, model.file) || (isPhoto && isForIcons));
}

/** A set's vectors join its bitmaps, under the bitmaps' name. */
function withVectors(groups: Map<string, Member[]>): Member[][] {
  const joined = new Set<Member[]>();
  for (const [key, members] of groups) {
    const vectors = groups.get(stemOf(key) + '.svg') ?? groups.get(stemOf(key) + '.svgz');
    if (!vectors || vectors === members || members[0]!.file.entry) continue;
    if (![...members, ...vectors].some(({ isQualified }) => isQualified)) continue;
    if (vectors.some(({ isDoubtful, file }) => isDoubtful && !sameShape(file, members[0]!.file))) continue;
    members.push(...vectors);
    // A plain `logo.svg` stays an image of its own as well.
    if (vectors.every(({ isQualified }) => isQualified)) joined.add(vectors);
  }
  return [...groups.values()].filter((members) => !joined.has(members));
}

/** Keeps one file for each size. Where `16@2x/` and `32/` both hold 32 px, that is the one drawn for that size. */
function withoutRivals(group: readonly Member[], lost: (member: Member, rival: Member) => void): Member[] {
  const rank = ({ isOdd, isDoubtful, scale = 1 }: Member): number =>
    (isOdd ? 1000 : 0) + scale + (isDoubtful ? 0.01 : 0);
  const kept = new Set<Member>();
  for (const member of group.toSorted((a, b) => rank(a) - rank(b))) {
    const rival = [...kept].find((other) => areRivals(other, member));
    if (!rival) kept.add(member);
    else if (rival.file.digest !== member.file.digest || stemOf(rival.name) !== stemOf(member.name)) {
      lost(member, rival);
    }
  }
  return group.filter((member) => kept.has(member));
}

/** Every file ends up under some name, or is reported. `earlierNames` are those in the manifest that is being replaced. */
export function groupSets(
  files: readonly SourceFile[],
  root: string,
  custom: readonly Scheme[],
  options: Settled,
  earlierNames: ReadonlySet<string>,
  problems: Problems,
): ImageSet[] {
  const { builtInSchemes, base } = options;
  const named = nameFiles(files, builtInSchemes ? [...custom, ...BUILT_IN_SCHEMES] : custom);
  const members = builtInSchemes
    ? withWindowsIconsApart(withAssetCatalogs(named.members, root, problems))
    : named.members;
  const strangers = new Set([...byName(members).values()].flatMap(strangersIn));

  const sets = new Map<string, ImageSet>();
  const placedFiles = new Set<SourceFile>();
  const add = (group: Member[], isAlias: boolean, isOldName?: boolean): void => {
    const set = { ...toSet(group, base, isAlias ? undefined : problems), isOldName };
    sets.set(set.name.toLowerCase(), set);
    if (!isAlias) for (const { file } of group) placedFiles.add(file);
  };
  const isFree = ({ name }: Member): boolean => !sets.has(name.toLowerCase());

  const losers: [Member, Member][] = [];
  const placed = members.map((member) => (strangers.has(member) ? underOwnPath(member.file) : member));
  for (const group of withVectors(byName(placed))) {
    add(
      withoutRivals(group, (...pair) => losers.push(pair)),
      false,
    );
  }

  for (const [member, rival] of losers) {
    const { file, name } = member;
    if (placedFiles.has(file)) continue;
    if (sameClaim(member, rival) && !member.isDoubtful && !file.entry) {
      problems.error('name-conflict', file.path, `It and ${rival.file.path} both claim "${name}". Rename one.`);
    } else if (!file.entry && isFree(underOwnPath(file))) {
      add([underOwnPath(file)], false);
    } else {
      const which = file.entry ? `Its second ${file.width} px picture` : 'It';
      problems.leaveOut(
        'name-conflict',
        file.path,
        `${which} is left out: ${rival.file.path} serves the same size of "${name}".`,
      );
    }
  }

  for (const { bitmaps } of [...sets.values()].filter(wantsOwnName)) {
    const own = underOwnPath(bitmaps[0]!);
    if (isFree(own) && !isInAssetCatalog(own.name)) add([own], true);
  }

  const loose = builtInSchemes && earlierNames.size ? files.filter(({ entry }) => !entry) : [];
  for (const group of withVectors(byName(firstNames(loose, [...custom, ...FIRST_SCHEMES])))) {
    const isKept = isFree(group[0]!) && earlierNames.has(group[0]!.name);
    if (isKept) add(withoutRivals(group, ignore), true, true);
  }
  for (const member of named.spare.map(underOwnPath)) if (isFree(member)) add([member], true);
  return [...sets.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
