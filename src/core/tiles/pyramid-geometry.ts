import type { DeepZoomFacts } from '../manifest/manifest.js';
import type { Rect } from '../helpers/rect.js';
import type { Size } from '../helpers/size.js';

/** How a pyramid is cut and named. */
export interface Geometry extends Size {
  readonly tileWidth: number;
  readonly tileHeight: number;
  /** Pixels that a tile repeats of each neighbour. */
  readonly overlap: number;
  readonly format: string;
  /** How many of the image's pixels one of each level's spans, the finest level first. */
  readonly factors: readonly number[];
  /** `tile` is in its level's pixels. */
  pathOf(factor: number, tile: Rect): string;
}

const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) > 0;

/** 1, 2, 4 and so on, up to the level that one tile covers. */
function halvings({ width, height }: Size, tileSide: number): number[] {
  const count = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / tileSide))) + 1;
  return Array.from({ length: count }, (_, i) => 2 ** i);
}

/** Throws where the facts cannot be a pyramid's. */
export function deepZoomGeometry({ width, height, tileSize, overlap, format }: DeepZoomFacts): Geometry {
  if (![width, height, tileSize, overlap + 1].every(isCount) || !/^\w+$/.test(format)) {
    throw new Error('it lacks a Width, Height, TileSize, Overlap or Format');
  }
  const top = Math.ceil(Math.log2(Math.max(width, height)));
  return {
    width,
    height,
    tileWidth: tileSize,
    tileHeight: tileSize,
    overlap,
    format,
    factors: halvings({ width, height }, tileSize),
    pathOf: (factor, { x, y }) => `${top - Math.log2(factor)}/${x / tileSize}_${y / tileSize}.${format}`,
  };
}

/** Workers have no XML parser, and five attributes need none. */
export function readDzi(text: string): Geometry {
  const attribute = (name: string): string => new RegExp(`\\s${name}\\s*=\\s*["']\\s*(\\w+)`).exec(text)?.[1] ?? '';
  const [width, height, tileSize, overlap] = ['Width', 'Height', 'TileSize', 'Overlap'].map((name) =>
    Number(attribute(name)),
  );
  return deepZoomGeometry({ width, height, tileSize, overlap, format: attribute('Format') } as DeepZoomFacts);
}

interface IiifInfo extends Size {
  readonly '@context'?: string | string[];
  readonly tiles?: readonly { width: number; height?: number; scaleFactors?: number[] }[];
}

const DEFAULT_IIIF_TILE = 512;

/** Image API 2 and 3. Tiles are named in the canonical form, which is the only one that a static server has. */
export function readIiif(text: string): Geometry {
  const info = JSON.parse(text.trim()) as IiifInfo;
  const { width, height } = info;
  const { width: tileWidth = DEFAULT_IIIF_TILE, height: tileHeight = tileWidth, scaleFactors } = info.tiles?.[0] ?? {};
  if (![width, height, tileWidth, tileHeight, ...(scaleFactors ?? [])].every(isCount)) {
    throw new Error('it lacks a width or a height, or its "tiles" are not whole numbers');
  }
  const isThird = String(info['@context']).includes('/image/3/');

  function pathOf(factor: number, tile: Rect): string {
    const [x, y] = [tile.x * factor, tile.y * factor];
    const [across, down] = [Math.min(tileWidth * factor, width - x), Math.min(tileHeight * factor, height - y)];
    const isWhole = across === width && down === height;
    const sized = isThird ? `${tile.width},${tile.height}` : `${tile.width},`;
    const unscaled = isThird ? 'max' : 'full';
    return `${isWhole ? 'full' : [x, y, across, down].join()}/${isWhole && factor === 1 ? unscaled : sized}/0/default.jpg`;
  }

  const factors = scaleFactors?.length ? scaleFactors.toSorted((a, b) => a - b) : halvings(info, tileWidth);
  return { width, height, tileWidth, tileHeight, overlap: 0, format: 'jpg', factors, pathOf };
}
