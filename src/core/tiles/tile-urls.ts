import type { Pyramid } from '../manifest/manifest.js';

const DEEP_ZOOM_TILE = /^\d+\/\d+_\d+\.\w+$/;
const IIIF_TILE = /^(full|\d+(,\d+){3})\/(full|max|\d+,\d*)\/0\/default\.\w+$/;
const TILE_PREFIX = 'tile:';
const KEY_MARK = '#tiles';

export const DESCRIPTOR_NAME = /(\.dzi|\.xml|\/info\.json)$/i;

/** The URL up to the end of the descriptor's name. IIPImage has that in the query. */
export function pathOf({ url }: Pyramid): string {
  const path = url.split('?')[0]!;
  return DESCRIPTOR_NAME.test(path) ? path : url;
}

export const isIiif = (pyramid: Pyramid): boolean => pathOf(pyramid).endsWith('/info.json');

export const tileFolder = (pyramid: Pyramid): string =>
  isIiif(pyramid) ? pathOf(pyramid).slice(0, -'info.json'.length) : pathOf(pyramid).replace(/\.\w+$/, '_files/');

/** The descriptor's query, which may be a token, goes on each tile. Undefined for a path that is no tile's. */
export function tileUrl(pyramid: Pyramid, path: string): string | undefined {
  const isTile = (isIiif(pyramid) ? IIIF_TILE : DEEP_ZOOM_TILE).test(path);
  return isTile ? tileFolder(pyramid) + path + pyramid.url.slice(pathOf(pyramid).length) : undefined;
}

/** The request URL's parameter. The worker needs no geometry to answer it. */
export const tileParameter = (path: string): string => `mri=${TILE_PREFIX}${path}`;

export function tilePathIn(requestUrl: string): string | undefined {
  const value = new URL(requestUrl).searchParams.get('mri');
  return value?.startsWith(TILE_PREFIX) ? value.slice(TILE_PREFIX.length) : undefined;
}

/** What an image's tiles are stored under, so that none is ever taken for a variant of the whole. */
export const tilesKey = (logicalUrl: string): string => logicalUrl + KEY_MARK;

export const isTilesKey = (url: string): boolean => url.endsWith(KEY_MARK);
