import type { Rect } from '../helpers/rect.js';
import type { Size } from '../helpers/size.js';
import { halvings, isCount, type Geometry, type Level } from './pyramid-geometry.js';

interface Limits {
  readonly maxWidth?: number;
  readonly maxHeight?: number;
  readonly maxArea?: number;
}

interface Info extends Size, Limits {
  readonly '@context'?: string | string[];
  /** In version 2 it may be a list, which also holds the limits. */
  readonly profile?: string | (string | Limits)[];
  readonly sizes?: readonly Size[];
  readonly tiles?: readonly { width: number; height?: number; scaleFactors?: number[] }[];
}

const DEFAULT_TILE = 512;

/** For a server that cuts any region, and names no tiles of its own. */
function tileSideWithin(info: Info): number {
  const limits = [info, ...[info.profile ?? []].flat()].filter((each): each is Limits => typeof each === 'object');
  const sides = limits.flatMap(({ maxWidth, maxHeight, maxArea }) => [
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
  const { width, height, sizes = [], tiles = [] } = info;
  const numbers = [...sizes, ...tiles].flatMap((each) => [each.width, each.height ?? each.width]);
  if (![width, height, ...numbers, ...tiles.flatMap((each) => each.scaleFactors ?? [])].every(isCount)) {
    throw new Error('it lacks a width or a height, or its "tiles" or "sizes" are not whole numbers');
  }
  const isThird = String(info['@context']).includes('/image/3/');
  const unscaled = isThird ? 'max' : 'full';
  const isStatic = /level0/.test(String(info.profile));
  const path = (region: string, size: string): string => `${region}/${size}/0/default.jpg`;

  const whole = (size: Size, name: string): Level => ({
    factor: width / size.width,
    tileWidth: size.width + 1,
    tileHeight: Math.ceil((height * size.width) / width) + 1,
    pathOf: () => path('full', name),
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
    pathOf(tile: Rect) {
      const [x, across] = span(tile.x, tileWidth, width, factor);
      const [y, down] = span(tile.y, tileHeight, height, factor);
      const region = across === width && down === height ? 'full' : [x, y, across, down].join();
      return path(region, `${tile.width},${isThird ? tile.height : ''}`);
    },
  });

  /** The canonical name is `unscaled`, but libvips, which lists no sizes, writes the picture under its size. */
  function inOneTile(level: Level): Level {
    if (level.factor !== 1 || level.tileWidth < width || level.tileHeight < height) return level;
    const paths = [path('full', unscaled), level.pathOf({ x: 0, y: 0, width, height })];
    const [first, otherPath] = isStatic && !sizes.length ? paths.reverse() : paths;
    return { ...level, pathOf: () => first!, otherPath };
  }

  function levels(): Level[] {
    if (isStatic && !tiles.length) {
      const listed = sizes.map((size) => whole(size, `${size.width},${isThird ? size.height : ''}`));
      return listed.length ? listed : [whole(info, unscaled)];
    }
    return (tiles.length ? tiles : [{ width: tileSideWithin(info) }]).flatMap(
      (each: NonNullable<Info['tiles']>[number]) => {
        const factors = each.scaleFactors?.length ? each.scaleFactors : halvings(info, each.width);
        return factors.map((factor) => inOneTile(tiled(factor, each.width, each.height ?? each.width)));
      },
    );
  }

  const byFactor = new Map(levels().map((level) => [level.factor, level]));
  return {
    width,
    height,
    overlap: 0,
    format: 'jpg',
    levels: [...byFactor.values()].sort((a, b) => a.factor - b.factor),
  };
}
