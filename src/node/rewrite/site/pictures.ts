import { digestOf } from '../../store/digest.js';
import { makeLadder } from '../../encode/cached-ladder.js';
import type { LadderOptions } from '../../encode/encode-ladder.js';
import { keyOf, ladderRecipe } from '../../encode/recipes.js';
import { globTest } from '../../build/glob-test.js';
import { mapInParallel, mapWithProgress } from '../../build/in-parallel.js';
import type { Settled } from '../../build/options.js';
import { Problems } from '../../build/problems.js';
import { readSourceFile, type SourceFile } from '../../build/read/source-file.js';
import type { OutputFolder } from '../../store/output-folder.js';
import type { CachedFile, CachedLadder, PictureCache } from '../../store/picture-cache.js';
import { memo } from '../../../core/helpers/memo.js';
import {
  hashOfPath,
  namesOneFile,
  SITE_FILES_FOLDER,
  stemOf,
  type Listings,
} from '../../../core/protocol/site-listing.js';
import type { ServedFolder } from '../folder/served-folder.js';
import { builtLadder } from './built-ladder.js';

export interface LighterFile extends CachedFile {
  readonly href: string;
  /** Where it is to be written in the site, unless it is there. */
  readonly path?: string;
}

export interface LighterPicture {
  readonly source: SourceFile;
  /** From the smallest up, and the newest format first. */
  readonly files: readonly LighterFile[];
  /** With this picture alone. */
  readonly listings: Listings;
}

const MAX_ICON_SIDE = 128;
const MIN_BYTES = 2000;
/** A file that saves less than this is not worth a generation of loss. */
const MIN_SAVING = 0.05;
const WEB_BITMAPS = ['jpeg', 'png', 'gif', 'webp', 'avif'];
const VERSION_LENGTH = 6;

export const NO_LIGHTER_FILE = 'no lighter file looks the same';

/** Whatever guards an original's folder then guards its lighter files too. */
const folderBeside = (path: string): string => path.replace(/[^/]*$/, SITE_FILES_FOLDER);

/** Its folder is spelled as the page spells the original's, which is what the page's script does too. */
export const urlBeside = (originalUrl: string, { href }: LighterFile): string => new URL(href, originalUrl).href;

function reasonAgainst(source: SourceFile): string | undefined {
  const { format, frames, width, height, fileBytes, entry, original } = source;
  if (source.quirk) return source.quirk;
  if (format === 'svg') return 'an SVG';
  if (Math.max(width, height) <= MAX_ICON_SIDE || fileBytes < MIN_BYTES) return 'small already';
  if (!WEB_BITMAPS.includes(format) || entry || original) return 'not a usual web format';
  return ['png', 'avif'].includes(format) && frames > 1 ? 'an animated PNG or AVIF' : undefined;
}

function lighterPicture(source: SourceFile, entry: CachedLadder): LighterPicture | undefined {
  const lighter = entry.files.filter(({ bytes }) => bytes < source.fileBytes * (1 - MIN_SAVING));
  // Every browser that runs the script decodes WebP.
  const hasWebp = (width: number): boolean => lighter.some((file) => file.width === width && file.format === 'webp');
  const files = lighter.filter(({ format, width }) => /avif|webp/.test(format) || !hasWebp(width));
  // The original is brighter than any file that lacks its gain map.
  if (!files.length || (source.hasGainMap && !entry.hasGainMap)) return undefined;
  const path = source.path.normalize();
  const version = digestOf(files.map(({ digest }) => digest).join()).slice(0, VERSION_LENGTH);
  const names = files.map(({ width, format, href }) => `${width}.${format}${href ? '=' + href : ''}`);
  const placed = (name: string): Pick<LighterFile, 'href' | 'path'> => ({
    href: SITE_FILES_FOLDER + name,
    path: folderBeside(source.path) + name,
  });
  return {
    source,
    files: files.map((file, i) => ({
      ...file,
      ...(file.href ? { href: file.href } : placed(stemOf(path, version) + names[i]!)),
    })),
    listings: { [hashOfPath(path)]: [version, source.width, source.height, names.join(' ')] },
  };
}

/** A dry run takes a picture that it has not got in the cache to shrink to nothing. */
const imagined = ({ width, height }: SourceFile): CachedLadder => ({
  files: [{ width, height, format: 'webp', digest: '', bytes: 0, read: () => Buffer.alloc(0) }],
  hasGainMap: true,
});

/** The site's pictures: which of them can be made lighter, their files, and the reasons for the rest. */
export class Pictures {
  /** How many were not in the cache. */
  encoded = 0;
  /** Why a picture keeps its original, by its path or its URL. It counts only if no lighter file is published. */
  readonly reasons = new Map<string, string>();
  /** By path. It is filled by `encode()`. */
  readonly lighter = new Map<string, LighterPicture>();
  /** Those that some `<video>` shows. */
  readonly posters = new Set<SourceFile>();
  readonly isExcluded: (path: string) => boolean;
  readonly #site: ServedFolder;
  readonly #output: OutputFolder;
  readonly #options: Settled;
  readonly #problems: Problems;
  readonly #sources = new Map<string, Promise<SourceFile | undefined>>();

  constructor(site: ServedFolder, output: OutputFolder, options: Settled, problems: Problems) {
    this.#site = site;
    this.#output = output;
    this.#options = options;
    this.#problems = problems;
    this.isExcluded = globTest(options.exclude);
  }

  /** The first reason stands. */
  leave(file: string, reason: string): undefined {
    if (!this.reasons.has(file)) this.reasons.set(file, reason);
  }

  /** Undefined, with the reason noted, for a file that cannot be made lighter. */
  read(path: string): Promise<SourceFile | undefined> {
    return memo(this.#sources, path, async () => {
      if (this.isExcluded(path)) return this.leave(path, 'excluded');
      if (/\.svgz?$/i.test(path)) return this.leave(path, 'an SVG');
      if (!this.#output.mayWrite(folderBeside(path))) return this.leave(path, 'its folder is a symbolic link');
      try {
        const [source] = await readSourceFile(this.#site.root, path, this.#options.maxPixels, new Problems());
        const reason = source ? reasonAgainst(source) : 'an SVG';
        return reason ? this.leave(path, reason) : source;
      } catch (error) {
        return this.#unreadable(path, error);
      }
    });
  }

  async readAt(url: string): Promise<SourceFile | undefined> {
    const { origin, pathname } = new URL(url);
    if (origin !== new URL(this.#site.url).origin) return this.leave(url, 'on another origin');
    const path = this.#site.pathAt(url);
    if (path && !namesOneFile(url)) return this.leave(path, 'its URL has a query');
    return path ? this.read(path) : this.leave(pathname, 'not in the folder');
  }

  lighterAt(url: string | undefined): LighterPicture | undefined {
    return url && namesOneFile(url) ? this.lighter.get(this.#site.pathAt(url) ?? '') : undefined;
  }

  /** Makes these pictures' files, or finds them in the cache. */
  async encode(sources: readonly SourceFile[], cache: PictureCache, isDryRun: boolean): Promise<void> {
    const jobs = await mapInParallel(sources, async (source) => {
      const isPoster = this.posters.has(source);
      const options: LadderOptions = { ...this.#options, placeholder: 'none', keepsMaster: true, isPoster };
      const key = keyOf([...ladderRecipe(source, options), isPoster ? 'poster' : 'site']);
      const built = isPoster ? undefined : await builtLadder(this.#site, source);
      return { source, options, key, entry: built ?? cache.findLadder(key) };
    });
    const missing = jobs.filter(({ entry }) => !entry);
    this.encoded = new Set(missing.map(({ source }) => source.digest)).size;
    // Copies of a picture have one key.
    const underWay = new Map<string, Promise<CachedLadder>>();
    await mapWithProgress(
      isDryRun ? [] : missing,
      ({ source }) => source,
      this.#options.onProgress,
      async (job) => {
        try {
          job.entry = await memo(underWay, job.key, () => makeLadder(job.source, job.options, cache, job.key));
        } catch (error) {
          if ((error as NodeJS.ErrnoException).syscall) throw error;
          this.#unreadable(job.source.path, error);
        }
      },
    );
    for (const { source, entry = isDryRun ? imagined(source) : undefined } of jobs) {
      const picture = entry && lighterPicture(source, entry);
      if (picture) this.lighter.set(source.path, picture);
      else this.leave(source.path, NO_LIGHTER_FILE);
    }
  }

  /** The page shows it as it did, so this is only a warning. */
  #unreadable(path: string, error: unknown): undefined {
    const found = new Problems();
    found.caught(path, error);
    const { code, message } = found.errors[0]!;
    this.#problems.warn(code, path, message);
    this.leave(path, code === 'limit' ? 'above the limit of pixels' : 'unreadable');
  }
}

/** The file that a poster gets. A `<video>` has no choice of formats, and takes its size from the file. */
export const posterFile = ({ source, files }: LighterPicture): LighterFile | undefined =>
  files.find(({ width, format }) => width === source.width && format !== 'avif');
