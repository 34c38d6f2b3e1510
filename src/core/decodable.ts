import type { ManifestImage } from './manifest.js';

/** Leaves out the variants that a browser cannot decode. It is asked only where there is a choice. */
export async function decodable(image: ManifestImage, decodesAvif: () => Promise<boolean>): Promise<ManifestImage> {
  const variants = image.variants.filter(({ format }) => format !== 'avif');
  const hasChoice = variants.length > 0 && variants.length < image.variants.length;
  if (!hasChoice || (await decodesAvif())) return image;
  return { ...image, variants };
}
