import type { MriImg } from 'mri-img';
import type { DetailedHTMLProps, HTMLAttributes, JSX } from 'react';
import type { ImageAttributes, Listener, MriImgAttributes } from './attributes.js';

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      /** On a custom element React takes `on` and the event's exact name. */
      'mri-img': DetailedHTMLProps<Omit<HTMLAttributes<MriImg>, 'onLoad' | 'onError'>, MriImg> &
        MriImgAttributes & { [Name in 'load' | 'error' | 'mri-size' | 'mri-variant' as `on${Name}`]?: Listener<Name> };
    }
  }
}

export type MriImageProps = ImageAttributes & Omit<JSX.IntrinsicElements['mri-img'], 'alt' | 'icon' | 'children'>;

/** Renders what `attributes()` returns, in a server or a client component. Other props go to the `<mri-img>`. */
export function MriImage(props: MriImageProps): JSX.Element;
