import type { MriImg } from 'mri-img';
import type { DetailedHTMLProps, HTMLAttributes } from 'react';
import type { Listener, MriImgAttributes } from './attributes.js';

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      /** On a custom element React takes `on` and the event's exact name. */
      'mri-img': DetailedHTMLProps<Omit<HTMLAttributes<MriImg>, 'onLoad' | 'onError'>, MriImg> &
        MriImgAttributes & { [Name in 'load' | 'error' | 'mri-size' | 'mri-variant' as `on${Name}`]?: Listener<Name> };
    }
  }
}
