import type { ManifestImage } from '../../src/core/manifest/manifest.js';
import { tileFolder } from '../../src/core/tiles/tile-urls.js';
import type { VariantCache } from '../storage/variant-cache.js';

/** Lets go of the tiles under `key` that are not of the image's present pyramid. */
export async function pruneTiles(cache: VariantCache, key: string, image: ManifestImage | undefined): Promise<void> {
  const folder = image?.tiles && tileFolder(image.tiles);
  const stale = cache.entriesOf(key).filter(({ variant }) => !folder || !variant.url.startsWith(folder));
  await Promise.all(stale.map((entry) => cache.release(entry, key)));
}
