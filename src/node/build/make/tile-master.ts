import { DEFAULT_QUALITY } from '../options.js';
import type { SourceFile } from '../read/source-file.js';
import type { Stored } from '../write/file-store.js';
import type { Product } from '../write/ledger.js';
import { cutTiles, describePyramid, reduced, type BuiltPyramid } from './encode-pyramid.js';
import { produceLadder, produceOne, type BuildContext } from './build-context.js';

interface Tiled extends Product {
  readonly resized: true;
  readonly fallback: Stored;
  readonly pyramid: BuiltPyramid;
}

/** The latest pyramid's work. One runs at a time, on every core, so that memory does not grow with their number. */
let lastTiling: Promise<unknown> = Promise.resolve();

/** The reduced master waits on disk, since it takes tens of megabytes. */
function deferLadder(top: SourceFile, { store, defer }: BuildContext, name: string): Product {
  const stored = store.put(top.read(), { width: 0, height: 0, format: 'png' });
  return { files: defer!({ ...top, digest: stored.digest, read: () => store.read(stored) }, name) };
}

/** A ladder up to the largest step, and a pyramid. Undefined, with the problem noted, if the master cannot be used. */
export function tileMaster(master: SourceFile, context: BuildContext, name: string): Promise<Tiled | undefined> {
  const { options, store, problems } = context;
  const { quality = DEFAULT_QUALITY } = options;
  async function work(): Promise<Tiled> {
    let top: Promise<SourceFile> | undefined;
    const topStep = (): Promise<SourceFile> => (top ??= reduced(master));
    const descriptor = await produceOne(context, ['pyramid', master.digest, quality], async () =>
      describePyramid(master, await topStep(), quality, store),
    );
    const ladder = context.defer
      ? deferLadder(await topStep(), context, name)
      : produceLadder(context, master, { open: topStep });
    const tiles = cutTiles(master, descriptor, quality, store);
    // Neither may go on writing after the other has failed.
    await Promise.allSettled([ladder, tiles]);
    const [product, pyramid] = await Promise.all([ladder, tiles]);
    return { resized: true, ...product, fallback: product.files.at(-1)!, pyramid };
  }
  const tiling = lastTiling.then(work).catch((error: unknown) => problems.caught(master.path, error));
  lastTiling = Promise.allSettled([tiling]);
  return tiling;
}
