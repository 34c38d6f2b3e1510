/** In the Cache API: the public `.dzi` and `info.json` files that a page has read. */
export const DESCRIPTOR_CACHE = 'mri-img pyramids';
