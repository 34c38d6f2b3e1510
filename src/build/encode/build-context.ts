import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import type { Ledger } from '../write/ledger.js';

export interface BuildContext {
  readonly options: Settled;
  readonly store: FileStore;
  readonly ledger: Ledger;
  readonly problems: Problems;
  /** Names the files of a master that will be made on demand, with a length of 0. With none, it is encoded now. */
  readonly defer?: (master: SourceFile, name: string) => Stored[];
}

/** Raise it when the same recipe would now give other files. */
export const RECIPE_VERSION = 4;

export async function produceOne(
  { ledger }: BuildContext,
  recipe: unknown[],
  work: () => Promise<Stored>,
): Promise<Stored> {
  return (await ledger.produce([RECIPE_VERSION, ...recipe], async () => ({ files: [await work()] }))).files[0]!;
}
