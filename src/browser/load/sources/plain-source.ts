import type { Size } from '../../../core/helpers/size.js';
import { loadFile } from './load-file.js';
import { naturalSize } from './open-image.js';
import { UNIT, type Source } from './source.js';

/** A URL that no manifest covers. */
export function plainSource(url: string): Source {
  const only = { url, ...UNIT };
  const source: Source & { base?: Size } = {
    pick: (_need, shown) => shown ?? only,
    async load(variant, need, options) {
      const picture = await loadFile({ url, variant, need }, options);
      source.base = naturalSize(picture.node as HTMLImageElement);
      return { ...picture, variant: { url, ...source.base } };
    },
  };
  return source;
}
