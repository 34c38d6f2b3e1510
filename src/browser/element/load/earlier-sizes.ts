import type { Size } from '../../../core/helpers/size.js';

export const SIZES_KEY = 'mri-img sizes';

let sizes: Record<string, Size> | undefined;

/**
 * Base sizes that this tab's earlier pages have learned, by logical URL. A browser restores the scroll position as a page
 * finishes loading, which may be before the manifest has come.
 */
export function earlierSizes(): Record<string, Size> {
  try {
    return (sizes ??= JSON.parse(sessionStorage.getItem(SIZES_KEY) ?? '{}') as Record<string, Size>);
  } catch {
    // Storage is blocked.
    return (sizes = {});
  }
}
