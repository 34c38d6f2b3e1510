import type { Appearance } from './appearance.js';
import type { ManifestImage } from '../manifest/manifest.js';

/** The appearances that will do for one, best first. The plain image comes after them all. */
export const appearancesFor = (wanted: Appearance): Appearance[] =>
  wanted === 'contrast'
    ? [wanted, 'light-contrast', 'light']
    : ([wanted, ...wanted.split('-').reverse()] as Appearance[]);

/** The one of an image's appearances that serves `wanted`. Undefined where the plain image does. */
export const closestAppearance = (image: ManifestImage, wanted: Appearance | undefined): Appearance | undefined =>
  wanted && appearancesFor(wanted).find((each) => image.appearances?.[each]);

/** An image as it is in an appearance. Sizes are chosen afterwards, so the right appearance beats the right size. */
export function selectAppearance(image: ManifestImage, wanted: Appearance | undefined): ManifestImage {
  const closest = closestAppearance(image, wanted);
  return closest ? image.appearances![closest]! : image;
}
