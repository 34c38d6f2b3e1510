import type { MriImg } from 'mri-img';
import type { HTMLAttributes, PublicProps } from 'vue';
import type { Listener, MriImgAttributes } from './attributes.js';

declare module 'vue' {
  interface GlobalComponents {
    'mri-img': new () => MriImg & {
      $props: HTMLAttributes &
        PublicProps &
        MriImgAttributes & { onMriSize?: Listener<'mri-size'>; onMriVariant?: Listener<'mri-variant'> };
    };
  }
}
