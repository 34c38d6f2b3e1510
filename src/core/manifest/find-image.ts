import { selectAppearance } from '../appearance/select-appearance.js';
import { appearanceIn, plainUrl } from '../appearance/appearance-url.js';
import type { Manifest, ManifestImage } from './manifest.js';
import { addParameter } from '../protocol/names.js';
import type { Soon } from '../helpers/soon.js';

/** Looks a name up in a manifest, or in the one shard that can hold it. */
export function findImage(
  manifest: Manifest,
  name: string,
  loadShard: (url: string) => Promise<Manifest>,
): Soon<ManifestImage | undefined> {
  const shard = manifest.shards.findLast(({ first }) => first <= name);
  return shard
    ? loadShard(shard.url).then((part) => part.get(name))
    : (manifest.get(name) ?? manifest.unlisted?.(name));
}

/**
 * Passes a logical URL's query on to variants on the same origin, where it may be a token or a cache key.
 * Immutable files cannot depend on it.
 */
export function withQuery(image: ManifestImage, logicalUrl: string): ManifestImage {
  if (image.immutable) return image;
  const { origin, search } = new URL(logicalUrl);
  const variants = image.variants.map((variant) =>
    search && variant.url.startsWith(origin + '/')
      ? { ...variant, url: addParameter(variant.url, search.slice(1)) }
      : variant,
  );
  return { ...image, variants };
}

/** An entry in the appearance that a logical URL names. */
export const artworkAt = (image: ManifestImage, logicalUrl: string): ManifestImage =>
  image.appearances ? selectAppearance(image, appearanceIn(logicalUrl)) : image;

/** The same, with the URL's query. */
export const imageAt = (image: ManifestImage, logicalUrl: string): ManifestImage =>
  withQuery(artworkAt(image, logicalUrl), plainUrl(logicalUrl));
