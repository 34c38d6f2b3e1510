import type { Size } from '../../../core/helpers/size.js';
import type { SourceFile } from '../read/source-file.js';
import type { Claim } from './tokens.js';

/** A file under a logical name. */
export interface Member extends Claim {
  readonly name: string;
  readonly file: SourceFile;
  /** Its name rests on a number that need not be a size. */
  readonly isDoubtful?: boolean;
  /** Its pixels are not what that number says. */
  readonly isOdd?: boolean;
  readonly isForIcons?: boolean;
}

/** A lone image up to this size is an icon, and is kept as it is. */
export const LARGEST_ICON = 128;

/** The sizes that icon themes use. A folder with another number is more likely a year or a product. */
export const THEME_SIZES = [
  8, 12, 14, 16, 18, 20, 22, 24, 28, 32, 36, 40, 42, 48, 64, 72, 96, 128, 192, 256, 384, 512, 1024,
];

export const longSide = ({ width, height }: Size): number => Math.max(width, height);

export const isVector = ({ file }: Pick<Member, 'file'>): boolean => file.format === 'svg';

export const underOwnPath = (file: SourceFile): Member => ({ name: file.path.normalize(), file });

export const stemOf = (name: string): string => name.slice(0, name.lastIndexOf('.'));

/** Within what rounding the smaller to whole pixels may do, and 2% more. */
export function sameShape(a: Size, b: Size): boolean {
  const slack = 0.02 + 1 / Math.min(a.width, a.height, b.width, b.height);
  return Math.abs(Math.log(a.width / a.height / (b.width / b.height))) <= Math.min(slack, 0.15);
}
