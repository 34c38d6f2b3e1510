import { MAX_SIDE } from '../../../core/limits.js';
import { sameSize, type Size } from '../../../core/helpers/size.js';
import type { Source } from '../../load/sources/source.js';
import { toCanvas } from '../pixels/to-canvas.js';
import type { ResolutionVariant } from './resolution-variant.js';

interface Showable extends Size {
  readonly revision: number;
  getResolutionVariant(width: number, height: number): ResolutionVariant;
  watchChanges(changed: () => void): () => void;
}

/** What `element.image = …` shows. A renderable gives an image of another size when its bounds change. */
export function imageSource(origin: { toMultiResolutionImage(): Showable }): Source {
  let image = origin.toMultiResolutionImage();
  let base = { width: image.width, height: image.height };
  let shownRevision: number | undefined;
  let loads = 0;
  let hasMissedChange = false;
  let tell: (() => void) | undefined;

  function changed(): void {
    // A load that each change restarted would never end for an image that changes in every frame.
    hasMissedChange = loads > 0;
    if (hasMissedChange) return;
    try {
      image = origin.toMultiResolutionImage();
    } catch (error) {
      // Its bounds are empty for now. The last picture stays.
      if (!(error instanceof RangeError)) throw error;
    }
    if (!sameSize(image, base)) base = { width: image.width, height: image.height };
    shownRevision = undefined;
    tell?.();
  }

  return {
    get base() {
      return base;
    },
    refresh() {
      if (shownRevision !== undefined && shownRevision !== image.revision) changed();
    },
    pick({ width, height }) {
      return Math.min(width, height) >= MAX_SIDE
        ? image.getResolutionVariant(Number.MAX_VALUE, Number.MAX_VALUE)
        : image.getResolutionVariant(width, height);
    },
    async load(variant, _need, { signal }) {
      loads++;
      shownRevision = image.revision;
      try {
        const node = toCanvas(await (variant as ResolutionVariant).load({ signal }));
        return { node, variant: { url: variant.url, width: node.width, height: node.height }, from: 'code' };
      } finally {
        loads--;
        // After this picture has been shown.
        if (hasMissedChange) setTimeout(changed);
      }
    },
    watch(listener) {
      tell = listener;
      return image.watchChanges(changed);
    },
  };
}
