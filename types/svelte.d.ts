import type { MriImg } from 'mri-img';
import type { HTMLAttributes } from 'svelte/elements';
import type { Listener, MriImgAttributes } from './attributes.js';

declare module 'svelte/elements' {
  interface SvelteHTMLElements {
    'mri-img': HTMLAttributes<MriImg> &
      MriImgAttributes & { 'onmri-size'?: Listener<'mri-size'>; 'onmri-variant'?: Listener<'mri-variant'> };
  }
}
