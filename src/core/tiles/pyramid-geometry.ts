import type { DeepZoomFacts } from '../manifest/manifest.js';
import type { Rect } from '../helpers/rect.js';
import type { Size } from '../helpers/size.js';

export interface Level {
  /** How many of the image's pixels one of its own spans. */
  readonly factor: number;
  readonly tileWidth: number;
  readonly tileHeight: number;
  /** The paths that a server may have for a tile, likeliest first and with no extension. `tile` is in the level's pixels. */
  namesOf(tile: Rect): string[];
}

/** How a pyramid is cut and named. */
export interface Geometry extends Size {
  /** Pixels that a tile repeats of each neighbour. */
  readonly overlap: number;
  /** The extensions that its tiles may have, likeliest first. */
  readonly formats: readonly string[];
  /** The finest first. */
  readonly levels: readonly Level[];
}

export const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) > 0;

/** 1, 2, 4 and so on, up to the level that one tile covers. */
export function halvings({ width, height }: Size, tileSide: number): number[] {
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
    overlap,
    formats: [format],
    levels: halvings({ width, height }, tileSize).map((factor) => ({
      factor,
      tileWidth: tileSize,
      tileHeight: tileSize,
      namesOf: ({ x, y }) => [`${top - Math.log2(factor)}/${x / tileSize}_${y / tileSize}`],
    })),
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
