import { APPEARANCES, parseAppearance } from '../../../core/appearance/appearance.js';
import { closestAppearance } from '../../../core/appearance/select-appearance.js';
import { appearanceIn, appearanceUrl } from '../../../core/appearance/appearance-url.js';
import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { MriError } from '../../../core/mri-error.js';
import { pageDocument } from '../page/page-document.js';
import { pageAppearance } from './wanted-appearance.js';

/**
 * For code that has no element: gives each image's logical URL in an appearance. `auto` is the page's at this moment, and
 * in a worker the plain one.
 */
export function urlsInAppearance(asked = 'auto'): (url: string, image: ManifestImage) => string {
  let wanted = parseAppearance(asked);
  if (!wanted && asked !== 'auto') {
    throw new MriError('bad-option', `"appearance" is ${asked}, but must be auto or one of ${APPEARANCES.join(', ')}.`);
  }
  let isSettled = !pageDocument;
  return (url, image) => {
    if (!image.appearances || appearanceIn(url)) return url;
    if (!isSettled) wanted = pageAppearance(asked);
    isSettled = true;
    return appearanceUrl(url, closestAppearance(image, wanted));
  };
}
