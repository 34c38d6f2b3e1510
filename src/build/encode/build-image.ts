import { atWidth } from '../../core/ladder.js';
import { isEnough } from '../../core/resolve.js';
import { area, type Size } from '../../core/size.js';
import type { ImageSet } from '../group/group-sets.js';
import type { Settled } from '../options.js';
import type { Problems } from '../problems.js';
import { openPixels } from '../read/open-pixels.js';
import type { SourceFile } from '../read/source-file.js';
import type { FileStore, Stored } from '../write/file-store.js';
import type { Ledger } from '../write/ledger.js';
import { encodeLadder } from './encode-ladder.js';
import { stripMetadata } from './strip-metadata.js';

export interface BuiltImage {
  readonly name: string;
  readonly base: Size;
  readonly resized: boolean;
  /** In the manifest's order. */
  readonly files: readonly Stored[];
  /** What goes under the logical name. */
  readonly fallback: Stored;
  readonly placeholder?: string;
}

export interface Workshop {
  readonly options: Settled;
  readonly store: FileStore;
  readonly ledger: Ledger;
  readonly problems: Problems;
}

/** Raise it when the same recipe would now give other files. */
const RECIPE_VERSION = 1;
/** A lone image up to this size is an icon, and is kept as it is. */
const LARGEST_ICON = 128;
const FILL_SCALES = [1, 1.25, 1.5, 2, 3];

async function produceOne({ ledger }: Workshop, recipe: unknown[], work: () => Promise<Stored>): Promise<Stored> {
  return (await ledger.produce([RECIPE_VERSION, ...recipe], async () => ({ files: [await work()] }))).files[0]!;
}

/** Supplied artwork keeps its pixels. */
async function copy(file: SourceFile, workshop: Workshop): Promise<Stored> {
  const { store } = workshop;
  const format = file.format === 'jpeg' ? 'jpg' : file.format;
  const kind = format === 'svg' ? { width: 0, height: 0, format } : { width: file.width, height: file.height, format };
  if (file.isVerified) {
    return file.hasMetadata
      ? store.put(stripMetadata(file.read(), format)!, kind)
      : store.put(file.read(), kind, file.digest);
  }
  return produceOne(workshop, ['copy', file.digest], async () => {
    // Only decoding shows whether the file is sound.
    await openPixels(file).raw().toBuffer();
    const data = file.isWebReady && (file.hasMetadata ? stripMetadata(file.read(), file.format) : file.read());
    if (data) return store.put(data, kind);
    const lossless = file.frames > 1 ? openPixels(file).webp({ lossless: true }) : openPixels(file).png();
    return store.put(await lossless.toBuffer(), { ...kind, format: file.frames > 1 ? 'webp' : 'png' });
  });
}

/** Each missing scale comes from the vector, or else from the next larger bitmap. Nothing is upscaled. */
function fillGaps({ base, bitmaps, vector }: ImageSet, workshop: Workshop): Promise<Stored>[] {
  const widths = new Set(FILL_SCALES.map((scale) => Math.round(base.width * scale)));
  return [...widths].flatMap((width) => {
    const size = atWidth(base, width);
    const larger = bitmaps.find((bitmap) => isEnough(bitmap, size));
    const from = vector ?? larger;
    if (
      !from ||
      from.frames > 1 ||
      (larger && larger.width <= width * 1.01) ||
      area(size) > workshop.options.maxPixels
    ) {
      return [];
    }
    return produceOne(workshop, ['fill', from.digest, size], async () => {
      const data = await openPixels(from)
        .resize({ ...size, fit: 'fill' })
        .png()
        .toBuffer();
      return workshop.store.put(data, { ...size, format: 'png' });
    });
  });
}

/** Undefined if none of its files could be used. Each failure is noted under its own file. */
export async function buildImage(set: ImageSet, workshop: Workshop): Promise<BuiltImage | undefined> {
  const { name, base, bitmaps, vector, isLone } = set;
  const { options, store, ledger, problems } = workshop;
  const [master] = bitmaps;
  // sharp reads only the first frame of an animated PNG.
  if (
    isLone &&
    master &&
    Math.max(master.width, master.height) > LARGEST_ICON &&
    !(master.format === 'png' && master.frames > 1)
  ) {
    const { avif, quality, placeholder } = options;
    const product = await ledger
      .produce([RECIPE_VERSION, 'ladder', master.digest, avif, quality, placeholder], () =>
        encodeLadder(master, options, store),
      )
      .catch((error: unknown) => problems.caught(master.path, error));
    return product && { name, base, resized: true, ...product, fallback: product.files.at(-1)! };
  }

  const sources = vector ? [...bitmaps, vector] : bitmaps;
  const supplied = await Promise.all(
    sources.map((file) => copy(file, workshop).catch((error: unknown) => problems.caught(file.path, error))),
  );
  const fills = options.fill && supplied.every(Boolean) ? fillGaps(set, workshop) : [];
  const filled = await Promise.all(
    fills.map((fill) => fill.catch((error: unknown) => problems.caught(sources.at(-1)!.path, error))),
  );
  const files = [...supplied, ...filled]
    .filter((file) => !!file)
    .sort((a, b) => (area(a) || Infinity) - (area(b) || Infinity));
  const drawn = bitmaps.length ? files.filter(({ width }) => width) : [];
  const fallback = drawn.find((file) => isEnough(file, base)) ?? drawn.at(-1) ?? files.at(-1);
  return fallback && { name, base, resized: false, files, fallback };
}
