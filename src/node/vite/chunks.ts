// Tells our chunks in the app's bundle.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Rollup } from 'vite';
import type { Scripts } from '../../core/protocol/protocol.js';
import { isRelative } from './page-tags.js';

const OUR_MODULES = fileURLToPath(new URL('../..', import.meta.url)).replaceAll('\\', '/');

export const isOurModule = (id: string): boolean => id.startsWith(OUR_MODULES);

const chunksOf = (bundle: Rollup.OutputBundle): Rollup.OutputChunk[] =>
  Object.values(bundle).filter((file) => file.type === 'chunk');

export const ourChunks = (bundle: Rollup.OutputBundle): Rollup.OutputChunk[] =>
  chunksOf(bundle).filter(({ moduleIds }) => moduleIds.some(isOurModule));

/** Every page that shows a picture needs these, which load on demand all the same. */
const ALWAYS_NEEDED = /\/browser\/(index|deferred)\.js$/;

/** An imported icon is there offline before it has been shown, and so must the code be that paints it. */
const FOR_ICONS = /\/themes\/monochrome\.js$/;

type Chunks = Omit<Scripts, 'release'>;

/** Our chunks in the form that a worker takes. */
export function chunkList(bundle: Rollup.OutputBundle): Chunks {
  const ours = new Map(ourChunks(bundle).map((chunk) => [chunk.fileName, chunk]));
  function withImports(chunks: Rollup.OutputChunk[]): string[] {
    const names = new Set(chunks.map(({ fileName }) => fileName));
    for (const name of names) for (const each of ours.get(name)!.imports) if (ours.has(each)) names.add(each);
    return [...names];
  }
  const hasIcons = chunksOf(bundle).some(({ moduleIds }) => moduleIds.some((id) => /\.svg(\?|$)/.test(id)));
  const isTheApps = (id: string): boolean => !isOurModule(id) && !/^\0|\/node_modules\//.test(id);
  const isNeeded = ({ moduleIds }: Rollup.OutputChunk): boolean =>
    moduleIds.some((id) => ALWAYS_NEEDED.test(id) || (hasIcons && FOR_ICONS.test(id)) || isTheApps(id));
  const needed = withImports([...ours.values()].filter(isNeeded));
  const lazy = [...ours.values()].filter(({ fileName }) => !needed.includes(fileName));
  const filesOf = (chunk: Rollup.OutputChunk): string[] =>
    withImports([chunk]).filter((name) => !needed.includes(name));
  return { needed, lazy: lazy.map((chunk) => [basename(chunk.facadeModuleId ?? '', '.js'), ...filesOf(chunk)]) };
}

/** Gives the paths from Vite's `base` as paths from the worker, which may lie elsewhere. */
export function underBase({ needed, lazy }: Chunks, viteBase: string): Chunks {
  const move = (paths: readonly string[]): string[] =>
    paths.map((path) => (isRelative(viteBase) ? path : viteBase + path));
  return { needed: move(needed), lazy: lazy.map(([name, ...paths]) => [name!, ...move(paths)]) };
}
