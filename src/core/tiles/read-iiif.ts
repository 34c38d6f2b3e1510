import type { Rect } from '../helpers/rect.js';
import type { Size } from '../helpers/size.js';
import { halvings, isCount, type Geometry, type Level } from './pyramid-geometry.js';

/** Version 3 has these at the top, and version 2 in its profile. */
interface Features {
  readonly maxWidth?: number;
  readonly maxHeight?: number;
  readonly maxArea?: number;
  readonly formats?: readonly string[];
  readonly extraFormats?: readonly string[];
}

interface Info extends Size, Features {
  readonly '@context'?: string | string[];
  readonly profile?: string | (string | Features)[];
  readonly sizes?: readonly Size[];
  readonly tiles?: readonly { width: number; height?: number; scaleFactors?: number[] }[];
}

const DEFAULT_TILE = 512;
const WEB_FORMATS = ['jpg', 'png', 'webp'];

const featuresOf = (info: Info): Features[] =>
  [info, ...[info.profile ?? []].flat()].filter((each): each is Features => typeof each === 'object');

/** Every server must have JPEG, but libvips writes one format only, and does not name it in version 3. */
function staticFormats(info: Info): string[] {
  const named = featuresOf(info).flatMap(({ formats, extraFormats }) => formats ?? extraFormats ?? []);
  return [...WEB_FORMATS].sort((a, b) => Number(named.includes(b)) - Number(named.includes(a)));
}

/** For a server that cuts any region, and names no tiles of its own. */
function tileSideWithin(info: Info): number {
  const sides = featuresOf(info).flatMap(({ maxWidth, maxHeight, maxArea }) => [
    maxWidth,
    maxHeight,
    Math.floor(maxArea! ** 0.5),
  ]);
  return Math.min(DEFAULT_TILE, ...sides.filter(isCount));
}

/**
 * Image API 2 and 3. Tiles are named as static servers have them. The `id` is passed over, since it is often wrong: libvips
 * writes example.com.
 */
export function readIiif(text: string): Geometry {
  const info = JSON.parse(text.trim()) as Info;
  const { width, height, tiles = [] } = info;
  const sizes = info.sizes?.filter((size) => isCount(size.width) && isCount(size.height)) ?? [];
  const numbers = tiles.flatMap((each) => [each.width, each.height ?? each.width, ...(each.scaleFactors ?? [])]);
  if (![width, height, ...numbers].every(isCount)) {
    throw new Error('it lacks a width or a height, or its "tiles" are not whole numbers');
  }
  const isThird = String(info['@context']).includes('/image/3/');
  const unscaled = isThird ? 'max' : 'full';
  const isStatic = /level0/.test(String(info.profile));
  const path = (region: string, size: string): string => `${region}/${size}/0/default`;
  const canonical = (size: Size): string => `${size.width},${isThird ? size.height : ''}`;

  /** The whole picture. A listed size must be served, while ours may be rounded another way. */
  function wholeNames(wanted: Size): string[] {
    const listed = sizes.find((size) => Math.abs(size.width - wanted.width) <= 1);
    const size = listed ?? wanted;
    const names = [canonical(size)];
    // Version 2 asks clients for `w,` and servers for `w,h`.
    if (listed && !isThird) names.push(`${size.width},${size.height}`);
    // libvips, which lists no sizes, has even the unscaled picture under its size.
    if (size.width === width) names.splice(isStatic && tiles.length && !sizes.length ? 1 : 0, 0, unscaled);
    return names.map((name) => path('full', name));
  }

  const whole = (size: Size): Level => ({
    factor: width / size.width,
    tileWidth: size.width + 1,
    tileHeight: Math.ceil((height * size.width) / width) + 1,
    namesOf: () => wholeNames(size),
  });

  /**
   * A tile's start and length in the image. At an edge it may come to under a pixel of its level, which a server refuses, and
   * IIPImage does not survive. It then repeats the last whole one.
   */
  function span(start: number, tileSide: number, side: number, factor: number): [start: number, length: number] {
    const length = Math.min(tileSide * factor, side - start * factor);
    return isStatic || !start || length >= factor ? [start * factor, length] : [(start - 1) * factor, factor];
  }

  const tiled = (factor: number, tileWidth: number, tileHeight: number): Level => ({
    factor,
    tileWidth,
    tileHeight,
    namesOf(tile: Rect) {
      const [x, across] = span(tile.x, tileWidth, width, factor);
      const [y, down] = span(tile.y, tileHeight, height, factor);
      const isWhole = across === width && down === height;
      return isWhole ? wholeNames(tile) : [path([x, y, across, down].join(), canonical(tile))];
    },
  });

  function levels(): Level[] {
    if (isStatic && !tiles.length) return (sizes.length ? sizes : [info]).map(whole);
    return (tiles.length ? tiles : [{ width: tileSideWithin(info) }]).flatMap(
      (each: NonNullable<Info['tiles']>[number]) => {
        const factors = each.scaleFactors?.length ? each.scaleFactors : halvings(info, each.width);
        return factors.map((factor) => tiled(factor, each.width, each.height ?? each.width));
      },
    );
  }

  const byFactor = new Map(levels().map((level) => [level.factor, level]));
  return {
    width,
    height,
    overlap: 0,
    formats: isStatic ? staticFormats(info) : ['jpg'],
    levels: [...byFactor.values()].sort((a, b) => a.factor - b.factor),
  };
}
