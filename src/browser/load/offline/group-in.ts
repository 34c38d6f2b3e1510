import { MriError } from '../../../core/mri-error.js';
import type { GroupOptions } from './prefetch-options.js';

/** An empty name is refused, since `clearCache()` would take it for everything. */
export function groupIn(options: GroupOptions | null): string | undefined {
  const group = options?.group;
  if (group === undefined || (group && typeof group === 'string')) return group;
  throw new MriError('bad-option', `"group" is ${JSON.stringify(group)}, but must be a name such as "chapter-1".`);
}
