import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DeepZoomFacts } from '../../../core/manifest/manifest.js';

export const tileFolderOf = (dziPath: string): string => dziPath.replace(/\.dzi$/, '_files');

/** The bytes of a pyramid's finest level. Undefined if any level lacks a tile. */
export function weighPyramid(folder: string, { width, height, tileSize, format }: DeepZoomFacts): number | undefined {
  const top = Math.ceil(Math.log2(Math.max(width, height)));
  let bytes = 0;
  for (let level = 0; level <= top; level++) {
    const levelFolder = join(folder, String(level));
    const names = existsSync(levelFolder) ? readdirSync(levelFolder).filter((name) => name.endsWith('.' + format)) : [];
    const count = (side: number): number => Math.ceil(side / 2 ** (top - level) / tileSize);
    if (names.length < count(width) * count(height)) return undefined;
    if (level === top) for (const name of names) bytes += statSync(join(levelFolder, name)).size;
  }
  return bytes;
}
