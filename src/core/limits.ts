export const MAX_MANIFEST_BYTES = 33_554_432;
/** In one manifest file. A built set spreads its images over shards. */
export const MAX_IMAGES = 200_000;
export const MAX_VARIANTS = 256;
/** Pixels on one axis, of a variant or a request. */
export const MAX_SIDE = 65_535;
export const MAX_SCALE = 64;
/** Where nothing else tells, an image up to this many pixels on a side is taken for an icon. */
export const MAX_ICON_SIDE = 128;
/** Above this, a `data:` URL costs more than the request that it saves. */
export const MAX_INLINE_BYTES = 32_768;
