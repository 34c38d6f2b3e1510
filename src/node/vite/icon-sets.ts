// The named sets that an app can use.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { splitIcon } from '../../core/manifest/icon-set.js';
import { unknownIcon } from '../../core/manifest/unknown-icon.js';
import { asIcon } from '../../core/shapes/ink.js';
import { readSvg } from '../../core/shapes/read-svg.js';
import { findManifests, prefixOf } from '../build/find-manifests.js';
import { readIconify } from '../build/icons/iconify.js';
import { build } from '../build/index.js';
import { ORIGIN, readManifestFile } from '../build/read-manifest-file.js';
import { readIconSource, type IconSource } from '../markup/icon-source.js';
import type { App, AppSet } from './app.js';

function once<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= work());
}

const readBuiltSet = async (location: string): Promise<IconSource | undefined> =>
  readIconSource(location, await readManifestFile(location, `${ORIGIN}/${MANIFEST_FILE}`));

export const builtSet = (location: string): AppSet => ({ read: once(() => readBuiltSet(location)) });

const publishedAt = (prefix: string): string => `mri-icons/${prefix}/${MANIFEST_FILE}`;

function iconifySet(app: App, prefix: string, source: string): AppSet {
  const out = join(app.cache, 'vite', `icons-${prefix}`);
  return {
    path: publishedAt(prefix),
    publish: once(async () =>
      dirname((await build({ source, out, prefix, cache: app.cache, fallbacks: false })).manifest),
    ),
    read: once(async () => {
      const set = readIconify(source);
      return {
        prefix,
        find(icon) {
          const [, name] = splitIcon(icon);
          const text = set.svg(name);
          if (!text) throw unknownIcon(icon, [...set.names, ...set.aliases.keys()]);
          const shapes = asIcon(readSvg(text), 'none');
          return { file: name + '.svg', shapes, isWhole: !!shapes };
        },
      };
    }),
  };
}

/** The folders of the packages that the app's own package.json names. */
function dependenciesOf(root: string): [name: string, folder: string][] {
  const path = join(root, 'package.json');
  if (!existsSync(path)) return root === dirname(root) ? [] : dependenciesOf(dirname(root));
  const { dependencies, devDependencies } = JSON.parse(readFileSync(path, 'utf8').trim()) as Record<string, object>;
  const { resolve } = createRequire(path);
  return Object.keys({ ...dependencies, ...devDependencies }).flatMap((name): [string, string][] => {
    const folder = resolve
      .paths(name)
      ?.map((modules) => join(modules, name))
      .find(existsSync);
    return folder ? [[name, folder]] : [];
  });
}

/** By prefix: installed Iconify sets, and built sets in packages, in `public/` and in the folder of images. */
export function findSets(app: App): Map<string, AppSet> {
  const { root, publicDir } = app.config;
  const sets = new Map<string, AppSet>();
  for (const [name, folder] of dependenciesOf(root)) {
    const [, iconify] = name.split('@iconify-json/');
    if (iconify) sets.set(iconify, iconifySet(app, iconify, join(folder, 'icons.json')));
    for (const manifest of findManifests(folder, 1).map((path) => join(folder, path))) {
      const prefix = prefixOf(manifest);
      if (prefix) {
        sets.set(prefix, { ...builtSet(manifest), path: publishedAt(prefix), publish: async () => dirname(manifest) });
      }
    }
  }
  for (const path of publicDir ? findManifests(publicDir) : []) {
    const prefix = prefixOf(join(publicDir, path));
    if (prefix) sets.set(prefix, { ...builtSet(join(publicDir, path)), path });
  }
  if (app.options.prefix && app.folderManifest) {
    const read = once(async () => readBuiltSet((await build(app.buildOptions)).manifest));
    sets.set(app.options.prefix, { read, path: app.folderManifest });
  }
  return sets;
}
