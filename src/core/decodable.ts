import type { ManifestImage } from './manifest.js';

/** Leaves out the variants that a browser cannot decode. It is asked only where there is a choice. */
export async function decodable(image: ManifestImage, decodesAvif: () => Promise<unknown>): Promise<ManifestImage> {
  const variants = image.variants.filter(({ format }) => format !== 'avif');
  return variants.length === image.variants.length || !variants.length || (await decodesAvif())
    ? image
    : { ...image, variants };
}
