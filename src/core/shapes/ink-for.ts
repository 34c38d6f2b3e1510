import type { ManifestImage } from '../manifest/manifest.js';
import type { Ink } from './ink.js';

/** For an element with or without the `monochrome` attribute. Undefined where its picture is no icon. */
export function inkFor(hasAttribute: boolean, image: ManifestImage | undefined): Ink | undefined {
  if (hasAttribute) return 'all';
  if (image?.monochrome) return 'main';
  return image?.inline ? 'none' : undefined;
}
