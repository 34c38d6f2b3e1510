// Tells our chunks in the app's bundle, and which of them the app has no use for.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Rollup } from 'vite';
import { ORIGIN, readManifestFile } from '../build/read-manifest-file.js';
import type { ManifestImage } from '../../core/manifest/manifest.js';

const OUR_MODULES = fileURLToPath(new URL('../..', import.meta.url)).replaceAll('\\', '/');

export const isOurModule = (id: string): boolean => id.startsWith(OUR_MODULES);

const chunksOf = (bundle: Rollup.OutputBundle): Rollup.OutputChunk[] =>
  Object.values(bundle).filter((file) => file.type === 'chunk');

export const ourChunks = (bundle: Rollup.OutputBundle): Rollup.OutputChunk[] =>
  chunksOf(bundle).filter(({ moduleIds }) => moduleIds.some(isOurModule));

/** A manifest that we did not build may ask for anything. */
const OTHER_MANIFEST = /mri-manifest|\bmanifests\b/;
const orOtherManifest = (word: string): RegExp => new RegExp(`${word}|${OTHER_MANIFEST.source}`);

/** What makes each lazy module load: a word in the app's code, or a picture in a manifest. Others are always loaded. */
const NEEDS: Record<string, [inCode: RegExp, inManifest?: (image: ManifestImage) => unknown]> = {
  'appearance-source': [OTHER_MANIFEST, ({ appearances }) => appearances],
  'draw-shapes': [orOtherManifest('data-mri-all'), ({ variants }) => variants.some(({ format }) => format === 'svg')],
  'effect-source': [/\beffect\b/],
  'fetch-cookieless': [OTHER_MANIFEST],
  'from-packs': [OTHER_MANIFEST, ({ variants }) => variants.some(({ pack }) => pack)],
  'markup-source': [/<mri-img|data-mri|innerHTML|hydrate/i],
  monochrome: [orOtherManifest('monochrome'), ({ monochrome }) => monochrome],
  'open-pyramid': [OTHER_MANIFEST, ({ tiles }) => tiles],
  'other-documents': [/iframe|defineIn|documentPictureInPicture/],
  prefetch: [/\bprefetch\b/],
  'read-written': [OTHER_MANIFEST],
  'register-ready': [/mri-worker|\bworker:/],
  'srcset-source': [/srcset/i],
  'stored-variants': [/\b(cacheUsage|clearCache)\b/],
  thumbhash: [OTHER_MANIFEST, ({ placeholder = '#' }) => !placeholder.startsWith('#')],
  'tiled-source': [OTHER_MANIFEST, ({ tiles }) => tiles],
  'unlisted-source': [OTHER_MANIFEST],
};

/** A package counts only if it knows of us, since React alone has most of the words. */
const appCode = (chunks: Rollup.OutputChunk[]): string[] =>
  chunks
    .flatMap(({ modules }) => Object.entries(modules))
    .filter(([id, { code }]) => !isOurModule(id) && (!/^\0|\/node_modules\//.test(id) || code?.includes('mri-img')))
    .map(([, { code }]) => code ?? '');

async function imagesIn(manifestFile: string): Promise<ManifestImage[]> {
  const parts = await readManifestFile(manifestFile, ORIGIN + '/manifest.json');
  return parts.flatMap(({ manifest }) => manifest.names().flatMap((name) => manifest.get(name) ?? []));
}

/** The names of our lazy modules that nothing in `pages`, the app's code or the manifests calls for. */
export async function unusedModules(
  bundle: Rollup.OutputBundle,
  pages: string[],
  manifestFiles: string[],
): Promise<string[]> {
  const text = [...pages, ...appCode(chunksOf(bundle))].join('\n');
  const images = (await Promise.all(manifestFiles.map(imagesIn))).flat();
  return Object.entries(NEEDS).flatMap(([name, [inCode, inManifest]]) =>
    inCode.test(text) || (inManifest && images.some(inManifest)) ? [] : name,
  );
}

/** Our chunks that only those modules lead to. */
export function unusedChunks(bundle: Rollup.OutputBundle, modules: string[]): string[] {
  const chunks = chunksOf(bundle);
  const isUsed = ({ facadeModuleId: id }: Rollup.OutputChunk): boolean =>
    !(id && isOurModule(id) && modules.includes(basename(id, '.js')));
  const named = (names: string[]): Rollup.OutputChunk[] => chunks.filter(({ fileName }) => names.includes(fileName));
  const reached = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports, dynamicImports } of reached) {
    for (const chunk of [...named(imports), ...named(dynamicImports).filter(isUsed)]) reached.add(chunk);
  }
  return ourChunks(bundle).flatMap((chunk) => (reached.has(chunk) ? [] : chunk.fileName));
}
