import type { Appearance, Hint, IconName, MriImg } from 'mri-img';

/** What a template may give `<mri-img>`, beside the attributes of any element. */
export type MriImgAttributes = OtherAttributes & (PictureAttributes | IconAttributes);

interface PictureAttributes {
  icon?: undefined;
  /** Empty for decoration. */
  alt: string;
}

interface IconAttributes {
  icon: IconName;
  /** An icon is decoration without it. */
  alt?: string;
}

interface OtherAttributes {
  src?: string;
  srcset?: string;
  sizes?: string;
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

export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** What `attributes()` returns. It is declared here too, so that a client needs none of Node's types. */
export interface ImageAttributes {
  host: Attributes;
  img: Attributes;
  sources?: Attributes[];
}
