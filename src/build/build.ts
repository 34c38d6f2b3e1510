import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { isBuiltDocument, MANIFEST_FILE } from '../core/built-form.js';
import { MriError } from '../core/mri-error.js';
import { buildImage } from './encode/build-image.js';
import { groupSets } from './group/group-sets.js';
import { schemesWith } from './group/qualifiers.js';
import { settleOptions, type BuildOptions } from './options.js';
import { Problems, type Problem } from './problems.js';
import { listSources } from './read/list-sources.js';
import { readSourceFile } from './read/source-file.js';
import { FileStore } from './write/file-store.js';
import { Ledger } from './write/ledger.js';
import { removeOldFallbacks, writeFallbacks } from './write/write-fallbacks.js';
import { prepareManifest } from './write/write-manifest.js';

export interface BuildResult {
  /** The manifest's path. */
  readonly manifest: string;
  readonly images: number;
  readonly variants: number;
  /** Of the variants, with identical files counted once. */
  readonly bytes: number;
  /** Files that an earlier build had not left in place. */
  readonly written: number;
  readonly milliseconds: number;
  /** Files that were left out. The rest has been built. */
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** One item for each core at a time, so that memory does not grow with the number of photos. */
async function mapInParallel<In, Out>(items: readonly In[], work: (item: In) => Promise<Out>): Promise<Out[]> {
  const results: Out[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [i, item] of queue) results[i] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  return results;
}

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
export async function build(given: BuildOptions): Promise<BuildResult> {
  const started = performance.now();
  const options = settleOptions(given);
  const schemes = schemesWith(options.schemes);
  if (!statSync(options.source, { throwIfNoEntry: false })?.isDirectory()) {
    throw new MriError('bad-option', `${options.source} is not a folder. Name the folder that holds your images.`);
  }
  mkdirSync(options.out, { recursive: true });
  const [source, out] = [realpathSync(options.source), realpathSync(options.out)];
  if (source === out) {
    throw new MriError('output-conflict', 'The output would overwrite the sources. Choose another --out.');
  }
  const manifest = join(out, MANIFEST_FILE);
  assertOurs(manifest);

  const problems = new Problems();
  const paths = listSources(source, out, problems);
  if (!paths.length && !problems.errors.length) {
    throw new MriError(
      'bad-option',
      `${options.source} holds no PNG, JPEG, WebP, GIF, AVIF, TIFF or SVG file. Name another folder.`,
    );
  }
  const files = await mapInParallel(paths, (path) =>
    readSourceFile(source, path, options.maxPixels).catch((error: unknown) => problems.caught(path, error)),
  );
  const sets = groupSets(
    files.filter((file) => !!file),
    schemes,
    options.base,
    problems,
  );

  const store = new FileStore(out);
  const workshop = { options, store, ledger: new Ledger(out, store), problems };
  let done = 0;
  options.onProgress({ done, total: sets.length });
  const built = await mapInParallel(sets, async (set) => {
    const image = await buildImage(set, workshop);
    options.onProgress({ done: ++done, total: sets.length });
    return image;
  });
  const images = built.filter((image) => !!image);

  // Until the manifest is in place the previous output stays whole, and nothing is removed before then.
  const prepare = async (): Promise<() => void> => prepareManifest(images, out, store, options.packs);
  const [, commit] = await Promise.all([writeFallbacks(images, source, out, workshop), prepare()]);
  commit();
  removeOldFallbacks(images, out, workshop);
  store.removeUnused();
  workshop.ledger.save();

  const variants = images.flatMap((image) => image.files);
  const bytes = [...new Map(variants.map((file) => [file.digest, file.bytes])).values()].reduce(
    (sum, each) => sum + each,
    0,
  );
  const milliseconds = Math.round(performance.now() - started);
  return {
    manifest,
    images: images.length,
    variants: variants.length,
    bytes,
    written: store.written,
    milliseconds,
    ...problems.sorted(),
  };
}
