import type { Size } from '../helpers/size.js';

/** Holds an `<img>`'s or a `<source>`'s listing, as JSON. */
export const LISTING = 'data-mri-site';
/** Names the attributes of a tag that `mri-img site` wrote. */
export const OWN = 'data-mri-own';
/** Goes before the name of an attribute that one of those replaced. */
export const WAS = 'data-mri-was-';

/** What `mri-img site` tells its script about one picture. The size is that of the author's largest file. */
export interface SiteListing extends Size {
  /** The tag's `src`. With any other, a script has chosen another picture. */
  readonly src?: string;
  /** The URL of the author's largest file, where that is not `src`. */
  readonly master?: string;
  /** What the URL of each variant starts with. */
  readonly stem: string;
  /** What follows the stem, for each variant from the smallest up: `400.avif 492.avif 492.webp`. */
  readonly files: string;
  /** The master's pixels to a CSS pixel. Absent where the author's `sizes` decides that. */
  readonly density?: number;
}
