// Before 0.4.0, each picture of `mri-img site` had a folder in the cache, laid out like a build's output.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Index, Product } from '../build/write/ledger.js';

export const isEarlierEntry = (folder: string): boolean => /^[\da-z]{20}$/.test(folder);

/** It throws if there is none. */
export function readEarlierEntry(cache: string, key: string): [path: string, index: Index] {
  const path = `${key}/.mri-build.json`;
  const [[, product]] = JSON.parse(readFileSync(join(cache, path), 'utf8')).products as [[string, Product]];
  const files = product.files.map((file) => ({
    ...file,
    path: `${key}/mri-files/${file.digest.slice(0, 8)}.${file.width}x${file.height}.${file.format}`,
  }));
  return [path, { ...product, files }];
}
