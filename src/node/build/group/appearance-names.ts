import type { Appearance } from '../../../core/appearance/appearance.js';

/** What a logical name says of its artwork. */
interface AppearanceName {
  /** Undefined for Windows' `contrast-standard`. */
  readonly appearance: Appearance | undefined;
  /** The names that its plain sibling may have, the likeliest first. */
  readonly plainNames: readonly string[];
}

const WINDOWS = '(?:theme-(?<theme>dark|light)|contrast-(?<contrast>high|black|white|standard))';
/** Beside the extension, only a device may follow, as in `save_dark~ipad.png`. */
const END = String.raw`(?=(?:~\w+)?\.\w+$)`;

/** What each matches is cut out of the name. */
const CONVENTIONS = [
  `(?<=^|/)${WINDOWS}/`,
  // Windows joins qualifiers with underscores, after one dot.
  String.raw`(?<=[^/]\.)${WINDOWS}_(?=[^/]*$)`,
  String.raw`(?<=[^/])[._]${WINDOWS}(?=[._][^/]*$)`,
  '(?<=^|/)(?<theme>dark|light)/',
  '(?<=(?:^|/)(?:drawable|mipmap)(?:-[^/]+)?)-(?<android>night|notnight)(?=(?:-[^/]*)?/)',
  `(?<=[^/])[-_@](?<theme>dark|light)${END}`,
].map((source) => new RegExp(source, 'i'));

/** The words that an Xcode image set's entries were given. Other traits may follow them. */
const XCODE = ['(?<theme>dark|light)', '(?<contrast>high)'].map(
  (word) => new RegExp(`(?<=[^/])_${word}(?=[_~.][^/]*$)`),
);

const THEMES: Record<string, 'dark' | 'light'> = {
  dark: 'dark',
  night: 'dark',
  black: 'dark',
  light: 'light',
  notnight: 'light',
  white: 'light',
};

/** `mayRepeat` lets a name say its scheme twice. */
function read(name: string, isFromCatalog: boolean, mayRepeat: boolean): AppearanceName | undefined {
  let rest = name;
  let scheme: 'dark' | 'light' | undefined;
  let isContrast = false;
  for (const pattern of isFromCatalog ? [...XCODE, ...CONVENTIONS] : CONVENTIONS) {
    for (let match = pattern.exec(rest); match; match = pattern.exec(rest)) {
      const { theme, android, contrast } = match.groups!;
      const word = (theme ?? android ?? contrast)!.toLowerCase();
      const itsScheme = THEMES[word];
      if (scheme && itsScheme && (itsScheme !== scheme || (!mayRepeat && !contrast))) break;
      scheme ??= itsScheme;
      isContrast ||= !!contrast && word !== 'standard';
      rest = rest.replace(pattern, '');
    }
  }
  if (rest === name) return undefined;
  const withContrast = scheme ? (`${scheme}-contrast` as const) : 'contrast';
  // A density folder leaves no trace in a name, as `drawable-xhdpi/` does not.
  const withoutFolder = rest.replace(/(?<=^|\/)(drawable|mipmap)\//i, '');
  return { appearance: isContrast ? withContrast : scheme, plainNames: [...new Set([rest, withoutFolder])] };
}

/** The ways to read a name. The second `light` is a mark in `light/a_light.png`, and a word in `light/traffic_light.png`. */
export function readAppearanceName(name: string, isFromCatalog: boolean): AppearanceName[] {
  const first = read(name, isFromCatalog, false);
  if (!first) return [];
  const second = read(name, isFromCatalog, true)!;
  return first.plainNames[0] === second.plainNames[0] ? [first] : [first, second];
}
