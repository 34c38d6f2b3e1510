import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';

/** Looks a few folders deep, which is where a build's output lies. The paths are from `folder`. */
export function findManifests(folder: string, depth = 3): string[] {
  return (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []).flatMap((entry) => {
    if (entry.name === MANIFEST_FILE) return entry.name;
    const isSearched = entry.isDirectory() && depth > 0 && !/^(\.|node_modules$|mri-files$)/.test(entry.name);
    return isSearched ? findManifests(join(folder, entry.name), depth - 1).map((path) => `${entry.name}/${path}`) : [];
  });
}

/** Undefined unless the manifest is that of a set of named icons. */
export const prefixOf = (manifestPath: string): string | undefined =>
  /"icons":\{"prefix":"([\w-]+)"/.exec(readFileSync(manifestPath, 'utf8'))?.[1];
