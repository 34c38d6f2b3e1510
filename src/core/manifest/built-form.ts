import type { Appearance } from '../appearance/appearance.js';
import { MAX_IMAGES, MAX_VARIANTS } from '../limits.js';
import type { IconSet } from './icon-set.js';
import type { DeepZoomFacts, Manifest, ManifestImage, Variant } from './manifest.js';
import { isDrawable, type Size } from '../helpers/size.js';
import { urlIn } from '../protocol/names.js';
import { MriError } from '../mri-error.js';
import { isPlaceholder } from './placeholder.js';

export const MANIFEST_FILE = 'mri-manifest.json';
export const FILES_FOLDER = 'mri-files/';

/** A vector's size is written as 0 by 0. */
export type BuiltFile = [width: number, height: number, format: string, drawnFor?: number];
export type BuiltShape = [width: number, height: number, resized: 0 | 1, files: BuiltFile[]];
/** `hashes` is space-separated, in the order of the shape's files. `bytes` is 0 for a file that is not small. */
export type BuiltArtwork = [shape: number, hashes: string, bytes: number[], placeholder?: string];
export type BuiltRow = [name: string, ...artwork: BuiltArtwork, extras?: BuiltExtras];

/** What only some images have. A reader that does not know of it shows the plain image. */
export interface BuiltExtras {
  monochrome?: 1;
  inline?: 1;
  tiles?: [hash: string, facts: DeepZoomFacts];
  appearances?: { [Name in Appearance]?: BuiltArtwork };
}

/**
 * SVG icons with one size and one `<svg>` tag. They have no hashes, which would be most of a manifest: each is the file
 * under its logical name, and the pack has their shapes in the order of the names.
 */
export interface BuiltTable extends Size {
  monochrome?: 1;
  head: string;
  pack: string;
  names: string[];
  bytes: number[];
  /** The version of each run of names, so that a change costs only its run. Without it, that is the pack's hash. */
  versions?: [count: number, hash: string][];
}

/** The compact form that the build writes. docs/reference/manifest.md describes it. */
export interface BuiltDocument {
  /** 2 if it or a shard has tables, so that an earlier script says why it cannot read them. */
  version: 1 | 2;
  shapes: BuiltShape[];
  rows: BuiltRow[];
  tables?: BuiltTable[];
  /** Hashes of the packs that hold the small files of each width. */
  packs?: Record<number, string[]>;
  shards?: [first: string, hash: string][];
  icons?: IconSet;
}

export const isBuiltDocument = (json: unknown): json is BuiltDocument =>
  [1, 2].includes((json as BuiltDocument)?.version) && Array.isArray((json as BuiltDocument).rows);

export const builtFileName = (hash: string, [width, height, format]: BuiltFile): string =>
  `${hash}${width ? `.${width}x${height}` : ''}.${format}`;

const VERSION_QUERY = '?mri-v=';

/** Whether a URL is one that a build has named for its content. */
export const isBuiltFile = (url: string): boolean =>
  /^[^?]*(\/mri-files\/[\da-z]{8,20}(\.\d+x\d+\.|\.(svg|dzi|pack|json|bin)\b|_files\/)|\.svg\?mri-v=)/i.test(url);

const plainArtwork = (row: BuiltRow): BuiltArtwork => row.slice(1) as BuiltArtwork;

/** The appearances come last, so that a reader that does not know of them finds the rest where it expects. */
export const artworkIn = (rows: BuiltRow[]): BuiltArtwork[] => [
  ...rows.map(plainArtwork),
  ...rows.flatMap((row) => (row[5]?.appearances ? Object.values(row[5].appearances) : [])),
];

/** Sizes reach CSS, and formats `data:` URLs. */
const isSoundShape = ([width, height, , files]: BuiltShape): boolean =>
  [width, height].every(Number.isFinite) &&
  files.every((file) => Number.isFinite(file[0] + file[1]) && /^\w+$/.test(file[2]));

/** `folder` is that of the root manifest, for a shard too. Rows are expanded only when asked for. */
export function readBuilt(document: BuiltDocument, folder: string): Manifest {
  if (document.rows.length > MAX_IMAGES || document.shapes.some((shape) => shape[3].length > MAX_VARIANTS)) {
    throw new MriError('limit', `The manifest in ${folder} has too many images or variants. Split the set.`);
  }
  const isSound = (artwork: BuiltArtwork): boolean =>
    !!document.shapes[artwork[0]] && typeof artwork[1] === 'string' && !!artwork[2];
  const { tables = [] } = document;
  const hasSoundSizes = document.shapes.every(isSoundShape) && tables.every(isDrawable);
  if (!hasSoundSizes || !artworkIn(document.rows).every(isSound)) {
    throw new MriError('manifest-invalid', `The manifest in ${folder} is damaged. Build it again.`);
  }
  const files = folder + FILES_FOLDER;
  const rows = new Map(document.rows.map((row) => [row[0], row]));
  // Left out of copies and messages.
  const listedIn = { value: document };

  const expand = ([shape, hashes, bytes, text]: BuiltArtwork): ManifestImage => {
    const [width, height, resized, shapeFiles] = document.shapes[shape]!;
    const variants = hashes.split(' ').map((hash, i): Variant => {
      const file = shapeFiles[i]!;
      const variant = {
        url: files + builtFileName(hash, file),
        width: file[0] || Infinity,
        height: file[1] || Infinity,
        format: file[2],
        ...(file[3] && { drawnFor: file[3] }),
        bytes: bytes[i] || undefined,
      };
      return Object.defineProperty(variant, 'listedIn', listedIn);
    });
    const placeholder = isPlaceholder(text) ? text : undefined;
    return { width, height, variants, resized: !!resized, immutable: true, placeholder };
  };

  const icons = new Map<string, () => ManifestImage>();
  for (const { width, height, monochrome, head, pack: hash, names, bytes, versions } of tables) {
    const versionOf = versions?.flatMap(([count, version]) => Array<string>(count).fill(version));
    let end = 0;
    names.forEach((name, i) => {
      const place = { url: `${files}${hash}.pack`, offset: end, head };
      end += bytes[i]!;
      icons.set(name, () => {
        const url = urlIn(folder, name) + VERSION_QUERY + (versionOf?.[i] ?? hash);
        const variant = {
          url,
          width: Infinity,
          height: Infinity,
          format: 'svg',
          ...(bytes[i] && { bytes: bytes[i], pack: place }),
        };
        return { width, height, variants: [variant], immutable: true, ...(monochrome && { monochrome: true }) };
      });
    });
  }

  const get = (name: string): ManifestImage | undefined => {
    const row = rows.get(name);
    if (!row) return icons.get(name)?.();
    const image = expand(plainArtwork(row));
    if (!row[5]) return image;
    const { monochrome, inline, appearances, tiles } = row[5];
    const others = Object.entries(appearances ?? {}).map(([key, artwork]) => [key, expand(artwork)]);
    return {
      ...image,
      ...(monochrome && { monochrome: true }),
      ...(inline && { inline: true }),
      ...(tiles && { tiles: { url: `${files}${tiles[0]}.dzi`, facts: tiles[1] } }),
      ...(appearances && { appearances: Object.fromEntries(others) as ManifestImage['appearances'] }),
    };
  };

  return {
    get,
    icons: document.icons,
    names: () => [...rows.keys(), ...icons.keys()].sort(),
    shards: (document.shards ?? []).map(([first, hash]) => ({ first, url: `${files}${hash}.json` })),
    problems: [],
  };
}
