import type { MriImg } from 'mri-img';
import type { FunctionalComponent, HTMLAttributes, PublicProps } from 'vue';
import type { ImageAttributes, Listener, MriImgAttributes } from './attributes.js';

declare module 'vue' {
  interface GlobalComponents {
    'mri-img': new () => MriImg & {
      $props: HTMLAttributes &
        PublicProps &
        MriImgAttributes & { onMriSize?: Listener<'mri-size'>; onMriVariant?: Listener<'mri-variant'> };
    };
  }
}

/** Renders what `attributes()` returns. Other attributes go to the `<mri-img>`. */
export const MriImage: FunctionalComponent<ImageAttributes>;
