import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../build/digest.js';
import { encodeLadder, ladderRecipe, type LadderOptions } from '../../build/encode/encode-ladder.js';
import { mapWithProgress } from '../../build/in-parallel.js';
import type { Settled } from '../../build/options.js';
import { Problems } from '../../build/problems.js';
import { readSourceFile, type SourceFile } from '../../build/read/source-file.js';
import { FileStore } from '../../build/write/file-store.js';
import { Ledger, LEDGER_FILE } from '../../build/write/ledger.js';
import { memo } from '../../core/helpers/memo.js';
import { area, type Size } from '../../core/helpers/size.js';
import type { ServedFolder } from '../folder/served-folder.js';
import type { Tally } from './tally.js';
import { trueSteps } from './steps.js';

/** An `<img>` can choose among sizes. A background or a poster takes its size from the file. */
type Use = 'every size' | 'own size';

export interface LighterFile extends Size {
  readonly format: string;
  readonly bytes: number;
  readonly digest: string;
  /** In the cache. */
  readonly location: string;
}

const MAX_ICON_SIDE = 128;
const MIN_BYTES = 2000;
/** A file that saves less than this is not worth a generation of loss. */
const MIN_SAVING = 0.05;
const WEB_BITMAPS = ['jpeg', 'png', 'gif', 'webp', 'avif'];

function reasonAgainst({ format, frames, width, height, fileBytes, entry, original }: SourceFile): string | undefined {
  if (format === 'svg') return 'an SVG';
  if (Math.max(width, height) <= MAX_ICON_SIDE || fileBytes < MIN_BYTES) return 'small already';
  if (!WEB_BITMAPS.includes(format) || entry || original) return 'not a usual web format';
  return ['png', 'avif'].includes(format) && frames > 1 ? 'an animated PNG or AVIF' : undefined;
}

/** The site's pictures. Pages are read twice: first to learn which files they ask for, and then with those encoded. */
export class Pictures {
  /** How many were not in the cache. */
  encoded = 0;
  readonly #site: ServedFolder;
  readonly #options: Settled;
  readonly #isExcluded: (path: string) => boolean;
  readonly #sources = new Map<string, Promise<SourceFile | string>>();
  readonly #lighter = new Map<SourceFile, Map<Use, LighterFile[]>>();
  readonly #problems: Problems;

  constructor(site: ServedFolder, options: Settled, isExcluded: (path: string) => boolean, problems: Problems) {
    this.#site = site;
    this.#options = options;
    this.#isExcluded = isExcluded;
    this.#problems = problems;
  }

  /** The picture at a URL. Undefined, with the reason noted, where it is to be left alone. */
  async at(url: string | undefined, tally: Tally): Promise<SourceFile | undefined> {
    if (!url) return undefined;
    const { origin, pathname } = new URL(url);
    if (origin !== new URL(this.#site.url).origin) return tally.leave(url, 'on another origin');
    const path = this.#site.pathAt(url);
    if (!path) return tally.leave(pathname, 'not in the folder');
    const source = await memo(this.#sources, path, () => this.#read(path));
    return typeof source === 'string' ? tally.leave(path, source) : source;
  }

  /** From the smallest up, and the newest format first. There are none until `encode()` has run. */
  lighterFiles(source: SourceFile, use: Use): readonly LighterFile[] {
    const uses = memo(this.#lighter, source, () => new Map<Use, LighterFile[]>());
    return memo(uses, use, () => []);
  }

  /** Makes the files that have been asked for, or finds them in the cache. */
  async encode(cache: string): Promise<void> {
    const options: LadderOptions = { ...this.#options, placeholder: 'none', keepsMaster: true };
    const jobs = [...this.#lighter].flatMap(([source, uses]) =>
      [...uses].map(([use, files]) => {
        const sizes = use === 'every size' ? trueSteps(source) : [{ width: source.width, height: source.height }];
        const recipe = [...ladderRecipe(source, options), sizes];
        return { source, files, sizes, recipe, folder: join(cache, digestOf(JSON.stringify(recipe))) };
      }),
    );
    /** Copies of a picture share a folder, and must not write to it at once. */
    const products = new Map<string, Promise<LighterFile[]>>();
    const produce = async ({ source, sizes, recipe, folder }: (typeof jobs)[number]): Promise<LighterFile[]> => {
      const store = new FileStore(folder);
      const { files, hasGainMap } = await new Ledger(folder, store).produce(recipe, () => {
        this.encoded++;
        return encodeLadder(source, options, store, sizes);
      });
      // The original is brighter than any file that lacks its map.
      if (source.hasGainMap && !hasGainMap) return [];
      const lighter = files.filter(({ bytes }) => bytes < source.fileBytes * (1 - MIN_SAVING));
      return lighter.map((file) => ({ ...file, location: store.pathOf(file) }));
    };
    await mapWithProgress(
      jobs,
      ({ source, folder }) => (existsSync(join(folder, LEDGER_FILE)) ? 0 : area(source)),
      this.#options.onProgress,
      async (job) => {
        try {
          job.files.push(...(await memo(products, job.folder, () => produce(job))));
        } catch (error) {
          if ((error as NodeJS.ErrnoException).syscall) throw error;
          this.#sources.set(job.source.path, Promise.resolve(this.#unreadable(job.source.path, error)));
        }
      },
    );
  }

  async #read(path: string): Promise<SourceFile | string> {
    if (this.#isExcluded(path)) return 'excluded';
    try {
      const [source] = await readSourceFile(this.#site.root, path, this.#options.maxPixels, new Problems());
      return source ? (reasonAgainst(source) ?? source) : 'an SVG';
    } catch (error) {
      return this.#unreadable(path, error);
    }
  }

  /** The page shows it as it did, so this is only a warning. */
  #unreadable(path: string, error: unknown): string {
    const found = new Problems();
    found.caught(path, error);
    const { code, message } = found.errors[0]!;
    this.#problems.warn(code, path, message);
    return code === 'limit' ? 'above the limit of pixels' : 'unreadable';
  }
}
