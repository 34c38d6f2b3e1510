import type { Variant } from '../../core/manifest/manifest.js';

/** An SVG that no manifest lists has its natural size as its variant's, so it is told by its URL. */
export const isVector = ({ width, url }: Variant): boolean =>
  width === Infinity || /^data:image\/svg|^[^?#]*\.svgz?([?#]|$)/i.test(url);
