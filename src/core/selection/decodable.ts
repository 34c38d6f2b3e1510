import type { ManifestImage } from '../manifest/manifest.js';
import type { Soon } from '../helpers/soon.js';

/** Leaves out the variants that a browser cannot decode. It is asked only where there is a choice. */
export function decodable(image: ManifestImage, decodesAvif: () => Promise<boolean>): Soon<ManifestImage> {
  const variants = image.variants.filter(({ format }) => format !== 'avif');
  const hasChoice = variants.length > 0 && variants.length < image.variants.length;
  return hasChoice ? decodesAvif().then((decodes) => (decodes ? image : { ...image, variants })) : image;
}
