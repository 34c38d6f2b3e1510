// What `mri-img site` tells the script that it puts in a page.
import type { Size } from '../helpers/size.js';
import { atWidth } from '../selection/ladder.js';
import { splitSrcset } from '../selection/srcset.js';

/** One lies beside each original, with its lighter files. That in the site's root also has the manifest and the scripts. */
export const SITE_FILES_FOLDER = 'mri-site/';

/** Tells a URL that is ours, and not the author's. */
export const OUR_URL = /mri-(site|files)\//;

/** On the first tag that shows a picture: its `Listings`, as JSON. */
export const LISTINGS_ATTRIBUTE = 'data-mri-listings';
/** Lists the attributes of a tag whose values are ours, and not the author's. */
export const OVERRIDES_ATTRIBUTE = 'data-mri-own';
/** Goes before the name of one of those attributes, to make the one that holds the author's value. */
export const AUTHORED_PREFIX = 'data-mri-was-';

/**
 * `version` is a hash of the lighter files. `files` names them from the smallest up: `400.avif 492.avif 492.webp`. One that a
 * build has made also has its URL, relative to the original: `400.avif=../mri-files/k2j4h5g6.400x300.avif`.
 */
export type Listing = readonly [version: string, width: number, height: number, files: string];

/** By the hash of each picture's path. The manifest is one of these. */
export type Listings = Record<string, Listing>;

/** The number of a style sheet's top-level rules, and then the indexes of those that hold a picture or an `@import`. */
export type SheetIndex = readonly number[];

/** In the `data-page` attribute of the script's tag, as JSON. */
export interface PageData {
  /** The backgrounds of the page's style sheets. */
  readonly pictures?: Listings;
  /** By the hash of each linked sheet's path. */
  readonly sheets?: Record<string, SheetIndex>;
  /** The manifest's file name. A site with no scripts has none. */
  readonly manifest?: string;
  /** Set if the manifest is to be fetched before it is needed. */
  readonly prefetch?: boolean;
  /** The manifest's short hashes, end to end, unless it has too many. A picture that is not among them need not wait for it. */
  readonly hashes?: string;
  /** Set if the page's scripts look at images' pixels or natural sizes, and so may count on all having loaded. */
  readonly readsImages?: boolean;
}

/** A script can name only files of these kinds. The others are known from the tags that show them. */
export const PICTURE_EXTENSION = /\.(jpe?g|jfif|png|gif|webp|avif)$/i;

/** Any other query than a version may have the server answer with another picture, or not at all. */
export const namesOneFile = (url: string): boolean =>
  /^[^?]*(\?((v|ver|version|rev|t|ts|_|hash|dpl)=)?[\w.-]*(#|$)|$)/.test(url);

export const shortHashOf = (hash: string): string => hash.slice(-3);

/** The types of `<source>` for which we know that a browser takes it. */
export const DECODED_BY_ALL = /^(image\/(webp|jpe?g|png|gif))?$/i;

const PATH_HASH_LENGTH = 10;

/** Web Crypto would be asynchronous, and is absent on plain http. This mixes two 32-bit lanes, of which 51 bits are kept. */
export function hashOfPath(text: string): string {
  let [low, high] = [1, 2];
  // The spaces carry the last characters into every bit.
  for (const char of text + '  ') {
    low = Math.imul(low ^ (high >>> 15) ^ char.codePointAt(0)!, 0x9e3779b1);
    high = Math.imul(high ^ (low >>> 13), 0x85ebca6b) + low;
  }
  return (((low >>> 13) + 1) * 2 ** 32 + (high >>> 0)).toString(36).padStart(PATH_HASH_LENGTH, '0');
}

/** What the names of a picture's lighter files start with. The manifest alone does not give it away: it takes the path. */
export const stemOf = (path: string, version: string): string => hashOfPath(version + path) + '.';

export interface Candidate {
  /** As the author wrote it. */
  readonly url: string;
  readonly value: number;
  /** `w` or `x`. */
  readonly unit?: string;
}

/** What a browser chooses among, with the largest last. `src` counts as `1x`, unless the `srcset` has that or has widths. */
export function candidatesOf(src?: string | null, srcset?: string | null): Candidate[] {
  const listed: Candidate[] = splitSrcset(srcset ?? '').filter(({ unit }) => unit);
  const url = src?.trim();
  if (url && !listed.some(({ unit, value }) => unit === 'w' || value === 1)) listed.push({ url, value: 1, unit: 'x' });
  return listed.sort((a, b) => a.value - b.value);
}

/** Files of one picture differ in shape by their rounding. */
const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= Math.max(1, b * 0.01);

/** Whether a candidate's file gives the box that the largest one does, so that one set of variants can stand for both. */
export const givesSameBox = (each: Candidate, size: Size, largest: Candidate, largestSize: Size): boolean =>
  each.unit === largest.unit &&
  isNear(size.height, atWidth(largestSize, size.width).height) &&
  (each.unit === 'w'
    ? isNear(each.value, size.width)
    : Math.abs(size.width / each.value - largestSize.width / largest.value) <= 1);
