import type { ManifestImage } from './manifest.js';

/** `contrast` is for any colour scheme. The last two are for one. */
export const APPEARANCES = ['light', 'dark', 'contrast', 'light-contrast', 'dark-contrast'] as const;

export type Appearance = (typeof APPEARANCES)[number];

/** Ignores case and stray spaces. Undefined for anything that is not an appearance. */
export const parseAppearance = (text: string | null | undefined): Appearance | undefined =>
  APPEARANCES.find((appearance) => appearance === text?.trim().toLowerCase());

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
