import { memo } from '../../../core/helpers/memo.js';
import type { SourceFile } from '../read/source-file.js';
import { isVector, longSide, stemOf, THEME_SIZES, type Member } from './member.js';
import type { Scheme } from './schemes.js';
import { claimOf, tokensOf, without, type Token } from './tokens.js';

/** A folder with this many files of its size is a size folder, whatever else is in it. */
const ENOUGH_FILES = 8;
const LARGEST_SUFFIXED_ICON = 512;
/** A bare number may be the height of a wide icon, but not of a divider. */
const MAX_ICON_RATIO = 4;

interface Reading {
  readonly file: SourceFile;
  readonly tokens: readonly Token[];
}

function isBorneOut({ size = 0, height, scale: own, scheme }: Token, { file, tokens }: Reading): boolean {
  const isSvg = isVector({ file });
  if (scheme.isForIcons && !isSvg && longSide(file) > LARGEST_SUFFIXED_ICON) return false;
  const scale = own ?? claimOf(tokens.filter((token) => !token.scheme.proof)).scale ?? 1;
  // A vector in `16@2x/` may be drawn at either size.
  return (isSvg ? [1, scale] : [scale]).some((factor) => {
    const is = (side: number, claimed: number): boolean => Math.abs(side - claimed * factor) < 1;
    if (height) return is(file.width, size) && is(file.height, height);
    return is(file.width, size) || (is(file.height, size) && file.width <= file.height * MAX_ICON_RATIO);
  });
}

const isThemeLike = ({ size, height }: Token): boolean => THEME_SIZES.includes(size!) && (height ?? size) === size;

/** Files are compared with those whose paths differ from theirs in this token alone, and in what is beyond doubt. */
function familyOf(token: Token, { file, tokens }: Reading): string {
  const rest = without(file.path, [token, ...tokens.filter(({ scheme }) => !scheme.proof)]);
  return `${token.scheme.isFolder ? token.start : 'name'} ${stemOf(rest).toLowerCase()}`;
}

interface Tally {
  borne: number;
  odd: number;
  /** Among the odd ones, those whose number is no icon's size. */
  strange: number;
}

/**
 * Gives each file its logical name. A number in a path counts as a size only on the word of the file and its namesakes,
 * so that adding a file never takes a name from an unrelated one. `spare` are further names, for where that is in doubt.
 */
export function nameFiles(
  files: readonly SourceFile[],
  schemes: readonly Scheme[],
): { members: Member[]; spare: SourceFile[] } {
  const readings = files.map((file): Reading => ({ file, tokens: tokensOf(file.path, schemes) }));
  const tallies = new Map<string, Tally>();
  const borneInFolder = new Map<string, number>();
  /** By the name without its scale: the base width that each bitmap implies. */
  const baseWidths = new Map<string, { file: SourceFile; width: number }[]>();
  const folderOf = (token: Token, file: SourceFile): string => file.path.slice(0, token.end);
  const scaleTokens = ({ tokens }: Reading): Token[] => tokens.filter(({ scheme }) => scheme.proof !== 'pixels');

  for (const reading of readings) {
    const { file } = reading;
    const scaled = scaleTokens(reading);
    if (!isVector(reading)) {
      memo(baseWidths, without(file.path, scaled), () => []).push({
        file,
        width: file.width / (claimOf(scaled).scale ?? 1),
      });
    }
    for (const token of reading.tokens.filter(({ scheme }) => scheme.proof === 'pixels')) {
      const tally = memo(tallies, familyOf(token, reading), () => ({ borne: 0, odd: 0, strange: 0 }));
      if (isBorneOut(token, reading)) {
        tally.borne++;
        borneInFolder.set(folderOf(token, file), (borneInFolder.get(folderOf(token, file)) ?? 0) + 1);
      } else {
        tally.odd++;
        if (!isThemeLike(token)) tally.strange++;
      }
    }
  }

  function hasSibling(reading: Reading): boolean {
    const all = baseWidths.get(without(reading.file.path, scaleTokens(reading))) ?? [];
    const own = all.find(({ file }) => file === reading.file);
    return all.some((other) => own && other !== own && Math.abs(other.width - own.width) <= 1);
  }

  function judge(token: Token, reading: Reading): 'size' | 'size by its folder' | 'no size' {
    const { proof, isFolder, isForIcons } = token.scheme;
    if (proof !== 'pixels') return !proof || hasSibling(reading) ? 'size' : 'no size';
    const { borne, odd, strange } = tallies.get(familyOf(token, reading))!;
    const isMostlyBorne = borne > odd || (borne === odd && !strange);
    const mayBeOdd = isThemeLike(token) && !isForIcons;
    if (isMostlyBorne && (mayBeOdd || isBorneOut(token, reading))) return 'size';
    const isInSizeFolder = isFolder && (borneInFolder.get(folderOf(token, reading.file)) ?? 0) >= ENOUGH_FILES;
    return mayBeOdd && isInSizeFolder ? 'size by its folder' : 'no size';
  }

  const spare: SourceFile[] = [];
  const members = readings.map((reading): Member => {
    const { file } = reading;
    const verdicts = new Map(reading.tokens.map((token) => [token, judge(token, reading)]));
    const tokens = reading.tokens.filter((token) => verdicts.get(token) !== 'no size');
    const doubted = tokens.filter(({ scheme }) => scheme.proof === 'pixels');
    const isShaky = (token: Token): boolean =>
      verdicts.get(token) === 'size by its folder' || (token.scheme.isFolder && !token.height && !isThemeLike(token));
    if (doubted.some(isShaky)) spare.push(file);
    const member = {
      ...claimOf(tokens),
      name: without(file.path, tokens),
      file,
      isDoubtful: doubted.length > 0,
      isOdd: doubted.some((token) => !isBorneOut(token, reading)),
      isForIcons: doubted.some(({ scheme }) => scheme.isForIcons),
    };
    const { entry, width } = file;
    return entry
      ? { ...member, size: width / entry.scale, scale: entry.scale, isQualified: true, isDoubtful: false }
      : member;
  });
  return { members, spare };
}
