import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import type { Ledger, Product } from '../write/ledger.js';
import type { PictureCache } from '../../store/picture-cache.js';
import { makeLadder } from '../../encode/cached-ladder.js';
import { keyOf, ladderRecipe, RECIPE_VERSION } from '../../encode/recipes.js';

export interface BuildContext {
  readonly options: Settled;
  readonly store: FileStore;
  readonly ledger: Ledger;
  readonly cache: PictureCache;
  readonly problems: Problems;
  /** Names the files of a master that will be made on demand, with a length of 0. With none, it is encoded now. */
  readonly defer?: (master: SourceFile, name: string) => Stored[];
}

export async function produceOne(
  { ledger }: BuildContext,
  recipe: unknown[],
  work: () => Promise<Stored>,
): Promise<Stored> {
  return (await ledger.produce([RECIPE_VERSION, ...recipe], async () => ({ files: [await work()] }))).files[0]!;
}

/** Takes a master's ladder from the output, or else from the cache, or else encodes it. `open` gives the picture to encode. */
export function produceLadder(
  { options, store, ledger, cache }: BuildContext,
  master: SourceFile,
  { open = async (): Promise<SourceFile> => master, mayReuse = (_file: Stored): boolean => true } = {},
): Promise<Product> {
  const recipe = ladderRecipe(master, options);
  async function work(): Promise<Product> {
    const made = cache.findLadder(keyOf(recipe)) ?? (await makeLadder(await open(), options, cache, keyOf(recipe)));
    return { ...made, files: made.files.map((file) => store.put(file.read(), file)) };
  }
  return ledger.produce(recipe, work, mayReuse);
}
