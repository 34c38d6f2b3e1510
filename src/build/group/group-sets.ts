import { posix } from 'node:path';
import { memo } from '../../core/helpers/memo.js';
import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import { isInAssetCatalog, withAssetCatalogs } from './asset-catalog.js';
import { firstNames } from './first-names.js';
import { areRivals, sameClaim, toSet, type ImageSet } from './image-set.js';
import {
  isVector,
  LARGEST_ICON,
  longSide,
  sameShape,
  stemOf,
  THEME_SIZES,
  underOwnPath,
  type Member,
} from './member.js';
import { nameFiles } from './name-files.js';
import { BUILT_IN_SCHEMES, FIRST_SCHEMES, type Scheme } from './schemes.js';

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

/** An icon may be some way off its folder's size. A photo under a month or a product's number is far off. */
function hasLikelySize({ size, scale = 1, file }: Member): boolean {
  if (!size) return true;
  const isThemeSize = THEME_SIZES.includes(size);
  const offBy = Math.abs(Math.log(longSide(file) / (size * scale)));
  return isVector({ file }) ? isThemeSize : offBy <= Math.log(isThemeSize ? 2 : 1.1);
}

/** Whether a name stood for one picture: in one shape, at likely sizes, with no two files of one size. */
function isOnePicture(group: readonly Member[], setOf: ReadonlyMap<SourceFile, unknown>): boolean {
  if (group.every(({ file }) => setOf.get(file) === setOf.get(group[0]!.file))) return true;
  if (!group.every(hasLikelySize)) return false;
  return group.every(({ file }) =>
    group.every(({ file: other }) => {
      const isSameSize = file.width === other.width && file.format === other.format && file.format !== 'svg';
      return sameShape(file, other) && !(isSameSize && file.digest !== other.digest);
    }),
  );
}

/** Every file ends up under some name, or is reported. */
export function groupSets(
  files: readonly SourceFile[],
  root: string,
  custom: readonly Scheme[],
  options: Settled,
  problems: Problems,
): ImageSet[] {
  const { builtInSchemes, base } = options;
  const named = nameFiles(files, builtInSchemes ? [...custom, ...BUILT_IN_SCHEMES] : custom);
  const members = builtInSchemes
    ? withWindowsIconsApart(withAssetCatalogs(named.members, root, problems))
    : named.members;
  const strangers = new Set([...byName(members).values()].flatMap(strangersIn));

  const sets = new Map<string, ImageSet>();
  const setOf = new Map<SourceFile, ImageSet>();
  const add = (group: Member[], isAlias: boolean, isOldName?: boolean): void => {
    const set = { ...toSet(group, base, isAlias ? undefined : problems), isOldName };
    sets.set(set.name.toLowerCase(), set);
    if (!isAlias) for (const { file } of group) setOf.set(file, set);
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
    if (setOf.has(file)) continue;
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

  // Names that pages may be using stay, as aliases.
  const earlier = builtInSchemes
    ? firstNames(
        files.filter(({ entry }) => !entry),
        [...custom, ...FIRST_SCHEMES],
      )
    : [];
  for (const group of withVectors(byName(earlier))) {
    if (isFree(group[0]!) && isOnePicture(group, setOf)) {
      add(
        withoutRivals(group, () => undefined),
        true,
        true,
      );
    }
  }
  for (const member of named.spare.map(underOwnPath)) if (isFree(member)) add([member], true);
  return [...sets.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
