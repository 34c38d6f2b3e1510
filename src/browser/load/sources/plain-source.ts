import type { Size } from '../../../core/helpers/size.js';
import { naturalSize, openFile } from './open-image.js';
import { UNIT, type Source } from './source.js';

/** A URL that no manifest lists. */
export function plainSource(url: string): Source {
  const only = { url, ...UNIT };
  const source: Source & { base?: Size } = {
    pick: (_need, shown) => shown ?? only,
    async load(_variant, _need, options) {
      const node = await openFile(url, options);
      source.base = naturalSize(node);
      return { node, variant: { url, ...source.base }, from: 'network' };
    },
  };
  return source;
}
