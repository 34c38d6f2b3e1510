import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isBuiltDocument, MANIFEST_FILE } from '../../core/manifest/built-form.js';
import { MriError } from '../../core/mri-error.js';
import { suggestMonochrome, warnOfFileCount } from './advice.js';
import { cacheFolder } from '../store/cache-folder.js';
import { allFilesOf, buildImage, workIn } from './make/build-image.js';
import { findFamilies, suggestAppearances } from './group/group-appearances.js';
import type { BuildContext } from './make/build-context.js';
import { groupSets } from './group/group-sets.js';
import { parseScheme } from './group/schemes.js';
import { shareLadders } from './group/share-ladders.js';
import { suggestSchemes } from './group/suggest-schemes.js';
import { withAppearances, withMonochrome } from './group/theme-images.js';
import { mapWithProgress } from './in-parallel.js';
import { settleOptions, type BuildOptions } from './options.js';
import { Problems, type LeftOut, type Problem } from './problems.js';
import { assertRoomForCatalogue, describeSet } from './icons/describe-set.js';
import { warnOfDroppedNames, withAliases } from './icons/icon-names.js';
import { withInlineIcons } from './icons/inline-images.js';
import { readFolder, readIconifySources } from './read/read-sources.js';
import { namesBuiltIn } from './write/earlier-output.js';
import { FileStore } from './write/file-store.js';
import { Ledger } from './write/ledger.js';
import { OutputFolder } from '../store/output-folder.js';
import { PictureCache } from '../store/picture-cache.js';
import { reclaimFallbacks, removeOldFallbacks, withFallbacks, writeFallbacks } from './write/write-fallbacks.js';
import { prepareManifest } from './write/write-manifest.js';

export interface BuildResult {
  /** The manifest's path. */
  readonly manifest: string;
  readonly images: number;
  /** Further names that some of them have. */
  readonly aliases: number;
  readonly variants: number;
  /** Of the variants and each pyramid's finest level, with identical files counted once. */
  readonly bytes: number;
  /** Of the files that were read, with identical ones counted once. */
  readonly sourceBytes: number;
  /** Files that an earlier build had not left in place. */
  readonly written: number;
  readonly milliseconds: number;
  /** Every source picture that no name leads to, with the reason. */
  readonly leftOut: readonly LeftOut[];
  /** Files that could not be used. The rest has been built. */
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

const distinctBytes = (files: readonly { digest: string; bytes: number }[]): number =>
  [...new Map(files.map(({ digest, bytes }) => [digest, bytes])).values()].reduce((sum, bytes) => sum + bytes, 0);

function assertOurs(manifest: string): void {
  try {
    if (!existsSync(manifest) || isBuiltDocument(JSON.parse(readFileSync(manifest, 'utf8')))) return;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new MriError(
    'output-conflict',
    `${manifest} was not written by a build, and would be lost. Move it, or choose another --out.`,
  );
}

/** Builds a folder of images. Rejects only if it cannot start or write; a bad file is one of the result's `errors`. */
export function build(given: BuildOptions): Promise<BuildResult> {
  return buildWith(given);
}

export async function buildWith(given: BuildOptions, defer?: BuildContext['defer']): Promise<BuildResult> {
  const started = performance.now();
  const isIconify = /\.json$/i.test(given?.source) && !!statSync(given.source, { throwIfNoEntry: false })?.isFile();
  // A number in one of its names is never a size.
  const options = settleOptions(isIconify ? { ...given, builtInSchemes: false } : given);
  const schemes = options.schemes.map(parseScheme);
  if (!isIconify && !statSync(options.source, { throwIfNoEntry: false })?.isDirectory()) {
    throw new MriError('bad-option', `${options.source} is not a folder. Name the folder that holds your images.`);
  }
  mkdirSync(options.out, { recursive: true });
  const [source, out] = [realpathSync(options.source), realpathSync(options.out)];
  if (source === out) {
    throw new MriError('output-conflict', 'The output would overwrite the sources. Choose another --out.');
  }
  const manifest = join(out, MANIFEST_FILE);
  assertOurs(manifest);
  const cache = new PictureCache(cacheFolder(options.cache, [out]));

  const output = new OutputFolder(out);
  if (options.catalogue) assertRoomForCatalogue(output);

  const problems = new Problems();
  const { read, names } = await (isIconify ? readIconifySources : readFolder)(source, out, options, problems);
  const files = read.flat();
  const namesBefore = new Set(namesBuiltIn(out));
  const sets = await shareLadders(groupSets(files, source, schemes, options, namesBefore, problems));
  if (options.builtInSchemes) suggestSchemes(sets, problems);
  if (options.builtInSchemes && !options.appearances) suggestAppearances(sets, problems);
  const families = options.appearances ? findFamilies(sets, problems) : [];

  const store = new FileStore(output);
  const context = { options, store, ledger: new Ledger(store), cache, problems, defer };
  reclaimFallbacks(out, context);
  const built = await mapWithProgress(
    sets,
    (set) => workIn(set, context),
    options.onProgress,
    (set) => buildImage(set, context),
  );
  const themed = withAppearances(
    built.filter((image) => !!image),
    families,
  );
  const inked = withInlineIcons(withMonochrome(themed, sets, options.monochrome, problems), context);
  const images = withAliases(inked, names, problems);
  suggestMonochrome(images, context);
  warnOfDroppedNames(images, namesBefore, context);
  const named = withFallbacks(images, context);

  // Until the manifest is in place the previous output stays whole, and nothing is removed before then.
  const commit = prepareManifest(images, store, options);
  writeFallbacks(named, source, out, context);
  commit();
  describeSet(images, names, options, output);
  removeOldFallbacks(named, out, context);
  store.removeUnused();
  context.ledger.save();
  warnOfFileCount(out, context);

  const originals = images.filter(({ isAlias }) => !isAlias);
  const firsts = read.flatMap((pictures) => pictures[0] ?? []);
  return {
    manifest,
    images: originals.length,
    aliases: images.length - originals.length,
    variants: originals.reduce((sum, image) => sum + allFilesOf(image).length, 0),
    bytes: distinctBytes(
      images.flatMap(({ files, pyramid }) =>
        pyramid ? [...files, { ...pyramid.descriptor, bytes: pyramid.facts.bytes ?? 0 }] : files,
      ),
    ),
    sourceBytes: distinctBytes(firsts.map(({ digest, fileBytes }) => ({ digest, bytes: fileBytes }))),
    written: store.written,
    milliseconds: Math.round(performance.now() - started),
    leftOut: problems.leftOut,
    ...problems.sorted(),
  };
}
