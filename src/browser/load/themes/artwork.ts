import { plainUrl } from '../../../core/appearance/appearance-url.js';
import { artworkAt, withQuery } from '../../../core/manifest/find-image.js';
import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { decodable } from '../../../core/selection/decodable.js';
import { decodesAvif } from '../../net/decodes-avif.js';

export type LookUp = (url: string, refresh?: boolean) => Promise<ManifestImage | undefined>;

/** Makes a lookup give an entry in the appearance that its URL names. */
export const byAppearance =
  (lookUp: LookUp): LookUp =>
  async (url, refresh) => {
    const entry = await lookUp(plainUrl(url), refresh);
    const artwork = entry && artworkAt(entry, url);
    return artwork && artwork !== entry ? decodable(withQuery(artwork, plainUrl(url)), decodesAvif) : entry;
  };
