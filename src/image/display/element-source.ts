import { MAX_SIDE } from '../../core/limits.js';
import { MriError } from '../../core/mri-error.js';
import type { Source } from '../../delivery/sources/source.js';
import type { ImageLike } from '../multi-resolution/multi-resolution-image.js';
import type { ResolutionVariant } from '../multi-resolution/resolution-variant.js';
import { toCanvas } from './to-canvas.js';

/** What `element.image = …` shows. */
export function imageSource(like: ImageLike): Source {
  if (typeof like.toMultiResolutionImage !== 'function') {
    const error = new MriError(
      'bad-option',
      '"image" takes an image from mri-img/image. Wrap a bitmap in a BaseMultiResolutionImage.',
    );
    reportError(error);
    throw error;
  }
  const image = like.toMultiResolutionImage();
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
