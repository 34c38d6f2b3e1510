import type { AdoptOptions, AdoptResult } from '../rewrite/site/options.js';

/** Gives a built site lighter pictures, and keeps its `<img>` tags. It is `mri-img site`. */
export async function adoptSite(root: string, options: AdoptOptions = {}): Promise<AdoptResult> {
  // A server that only renders markup does not load the parsers and the encoders.
  return (await import('../rewrite/site/adopt-site.js')).adoptSite(root, options);
}
