import { MAX_SIDE } from '../../core/limits.js';
import type { Size } from '../../core/size.js';
import type { Source } from '../../delivery/sources/source.js';
import { toCanvas } from '../pixels/to-canvas.js';
import type { ResolutionVariant } from './resolution-variant.js';

interface Showable extends Size {
  getResolutionVariant(width: number, height: number): ResolutionVariant;
  observe(observer: (update: { readonly type: string }) => void): () => void;
}

/** What `element.image = …` shows. */
export function imageSource(image: Showable): Source {
  return {
    base: { width: image.width, height: image.height },
    pick: ({ width, height }) =>
      Math.min(width, height) >= MAX_SIDE
        ? image.getResolutionVariant(Number.MAX_VALUE, Number.MAX_VALUE)
        : image.getResolutionVariant(width, height),
    async load(variant, _need, { signal }) {
      const node = toCanvas(await (variant as ResolutionVariant).load({ signal }));
      return { node, variant: { url: variant.url, width: node.width, height: node.height }, from: 'code' };
    },
    watch: (changed) =>
      image.observe(({ type }) => {
        if (type === 'changed') changed();
      }),
  };
}
