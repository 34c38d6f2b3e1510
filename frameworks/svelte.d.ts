import type { MriImg } from 'mri-img';
import type { Component } from 'svelte';
import type { HTMLAttributes, SvelteHTMLElements } from 'svelte/elements';
import type { ImageAttributes, Listener, MriImgAttributes } from './attributes.js';

declare module 'svelte/elements' {
  interface SvelteHTMLElements {
    'mri-img': HTMLAttributes<MriImg> &
      MriImgAttributes & { 'onmri-size'?: Listener<'mri-size'>; 'onmri-variant'?: Listener<'mri-variant'> };
  }
}

export type MriImageProps = ImageAttributes & Omit<SvelteHTMLElements['mri-img'], 'alt' | 'icon' | 'children'>;

/** Renders what `attributes()` returns. Other props go to the `<mri-img>`. */
export const MriImage: Component<MriImageProps>;
