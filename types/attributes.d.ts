import type { Appearance, Hint, MriImg } from 'mri-img';

/** What a template may give `<mri-img>`, beside the attributes of any element. */
export interface MriImgAttributes {
  src?: string;
  srcset?: string;
  sizes?: string;
  /** Empty for decoration. */
  alt: string;
  hint?: Hint;
  width?: number | string;
  height?: number | string;
  loading?: 'lazy' | 'eager';
  fetchpriority?: 'auto' | 'high' | 'low';
  decoding?: 'auto' | 'sync' | 'async';
  crossorigin?: '' | 'anonymous' | 'use-credentials';
  referrerpolicy?: ReferrerPolicy;
  effect?: string;
  monochrome?: boolean | '';
  appearance?: Appearance | 'auto';
  image?: MriImg['image'];
}

export type Listener<Name extends keyof HTMLElementEventMap> = (event: HTMLElementEventMap[Name]) => void;
