// A set of named icons. docs/reference/manifest.md describes its files.

/** What a build with a prefix adds to its manifest. */
export interface IconSet {
  readonly prefix: string;
  /** The `<svg>` tag of the icons that give none. */
  readonly head: string;
  /** Each group has the icons from its first file name on. */
  readonly groups: readonly (readonly [first: string, hash: string])[];
  /** The icons that are not one drawing for every size and theme, or `true` where those are most. */
  readonly measured: readonly string[] | true;
}

/** `hash` is that of the icon's SVG file, which is the head, the body and `</svg>`. */
export type IconData = readonly [hash: string, body: string, head?: string];

export const splitIcon = (icon: string): [prefix: string, name: string] =>
  /([^:]*):?(.*)/s.exec(icon.normalize())!.slice(1) as [string, string];

/** An icon has its file's name without the extension. */
export const iconName = (fileName: string): string => fileName.replace(/\.\w+$/, '');

export const isMeasured = ({ measured }: IconSet, name: string): boolean =>
  measured === true || measured.includes(name);

export const groupOf = ({ groups }: IconSet, name: string): string | undefined =>
  groups.findLast(([first]) => first <= name + '.svg')?.[1];

/** The name of an icon's own file in its group's folder. It has no slash, so no name leads out of there. */
export const dataFileName = (name: string): string => name.replaceAll('/', '__') + '.json';

export const svgOf = (set: IconSet, [, body, head = set.head]: IconData): string => head + body + '</svg>';

/** Where an app's bundle puts the SVG text of the icons that its code names. */
export const BUNDLED_ICONS = 'mri-img icons';
