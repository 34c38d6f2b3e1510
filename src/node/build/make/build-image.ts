import type { Appearance } from '../../../core/appearance/appearance.js';
import { atWidth } from '../../../core/selection/ladder.js';
import { isEnough } from '../../../core/selection/resolve.js';
import { area, sameSize, type Size } from '../../../core/helpers/size.js';
import type { Drawing, ImageSet } from '../group/image-set.js';
import { LARGEST_ICON, longSide } from '../group/member.js';
import { withoutMetadata } from '../../metadata/without-metadata.js';
import { openerFor } from '../read/gamut.js';
import { carriedChunks, openPixels } from '../read/open-pixels.js';
import { withColourChunks } from '../read/png-colours.js';
import { assertWithinLimit } from '../read/probe.js';
import type { SourceFile } from '../read/source-file.js';
import type { Stored } from '../write/file-store.js';
import type { BuiltPyramid } from './encode-pyramid.js';
import { publishable, encode, extensionOf, LOSSY_FORMATS, shrinkToFit } from '../../encode/encoders.js';
import { ladderRecipe } from '../../encode/recipes.js';
import { tileMaster } from './tile-master.js';
import { produceLadder, produceOne, type BuildContext } from './build-context.js';

export interface BuiltImage {
  readonly name: string;
  readonly base: Size;
  readonly resized: boolean;
  /** In the manifest's order. */
  readonly files: readonly (Stored & { readonly drawnFor?: number })[];
  /** What goes under the logical name. */
  readonly fallback: Stored;
  readonly placeholder?: string;
  readonly isAlias: boolean;
  readonly isOldName?: boolean;
  readonly monochrome?: boolean;
  /** Its vectors have been rewritten as shapes that a page can draw inline. */
  readonly isInline?: boolean;
  readonly pyramid?: BuiltPyramid;
  readonly appearances?: ReadonlyMap<Appearance, BuiltImage>;
}

/** Those of its appearances too. */
export const allFilesOf = ({ files, appearances }: BuiltImage): BuiltImage['files'] =>
  appearances ? [...files, ...[...appearances.values()].flatMap((other) => other.files)] : files;

/** A photo that has to be encoded again starts from this quality, and may grow this much. */
const REENCODING = { quality: 95, growth: 1.1 };
const FILL_SCALES = [1, 1.25, 1.5, 2, 3];

/** For a file that browsers would show wrongly. */
export async function encodeAgain(file: SourceFile): Promise<[data: Buffer, format: string]> {
  const format = extensionOf(file);
  if (file.frames > 1) return [await openPixels(file).webp({ lossless: true }).toBuffer(), 'webp'];
  const opened = await openerFor(file);
  if (LOSSY_FORMATS.includes(format) && longSide(file) > LARGEST_ICON) {
    const make = (quality: number): Promise<Buffer> => encode(opened(), format, quality);
    return [await shrinkToFit(make, REENCODING.quality, file.fileBytes * REENCODING.growth), format];
  }
  return [withColourChunks(await opened().png().toBuffer(), carriedChunks(file)), 'png'];
}

/** Supplied artwork keeps its pixels. */
async function copy(file: SourceFile, context: BuildContext): Promise<Stored> {
  const { store } = context;
  // Only a lone master is tiled.
  assertWithinLimit(file, context.options.maxPixels);
  const format = extensionOf(file);
  const size = format === 'svg' ? { width: 0, height: 0 } : { width: file.width, height: file.height };
  if (file.isVerified) return store.put(publishable(file)!, { ...size, format });
  return produceOne(context, ['copy without metadata', file.digest], async () => {
    // Only decoding shows whether the file is sound.
    await openPixels(file).raw().toBuffer();
    const own = publishable(file);
    const [data, encodedAs] = own ? [own, format] : await encodeAgain(file);
    return store.put(data, { ...size, format: encodedAs });
  });
}

/** Each missing scale comes from the vector, or else from the next larger bitmap. Nothing is upscaled. */
function fillGaps({ base, bitmaps, vectors }: ImageSet, context: BuildContext): Promise<Stored>[] {
  // Bitmaps are chosen by device pixels, and would hide which drawing is for which size.
  if (vectors.some(({ drawnFor }) => drawnFor)) return [];
  const widths = new Set(FILL_SCALES.map((scale) => Math.round(base.width * scale)));
  return [...widths].flatMap((width) => {
    const size = atWidth(base, width);
    const larger = bitmaps.find((bitmap) => isEnough(bitmap, size));
    const from = vectors[0]?.file ?? larger;
    if (
      !from ||
      from.frames > 1 ||
      (larger && larger.width <= width * 1.01) ||
      area(size) > context.options.maxPixels
    ) {
      return [];
    }
    return produceOne(context, ['fill', from.digest, size], async () => {
      const data = await (
        await openerFor(from)
      )()
        .resize({ ...size, fit: 'fill' })
        .png()
        .toBuffer();
      return context.store.put(withColourChunks(data, carriedChunks(from)), { ...size, format: 'png' });
    });
  });
}

/** sharp reads only the first frame of an animated PNG or AVIF, and not the colours of every AVIF. */
function masterOf({ bitmaps, vectors }: ImageSet): SourceFile | undefined {
  const [file] = bitmaps;
  if (!file || bitmaps.length + vectors.length > 1 || longSide(file) <= LARGEST_ICON) return undefined;
  return (['png', 'avif'].includes(file.format) && file.frames > 1) || file.isOnlyForBrowsers ? undefined : file;
}

type Files = Pick<BuiltImage, 'resized' | 'files' | 'fallback' | 'placeholder' | 'pyramid'> & { hasGainMap?: boolean };

const hasMetadata = (bytes: Buffer): boolean => withoutMetadata(bytes)!.length < bytes.length;

async function resize(master: SourceFile, context: BuildContext): Promise<Files | undefined> {
  const { store, problems } = context;
  // Releases before 0.4.0 left some metadata in a master's own file where that is the top step.
  const isClean = (file: Stored): boolean =>
    !sameSize(file, master) || file.format !== extensionOf(master) || !hasMetadata(store.read(file));
  const product = await produceLadder(context, master, { mayReuse: isClean }).catch((error: unknown) =>
    problems.caught(master.path, error),
  );
  return product && { resized: true, ...product, fallback: product.files.at(-1)! };
}

async function copyAll(set: ImageSet, context: BuildContext): Promise<Files | undefined> {
  const { base, bitmaps, vectors } = set;
  const { options, problems } = context;
  const sources: Drawing[] = [...bitmaps.map((file) => ({ file })), ...vectors];
  const supplied = await Promise.all(
    sources.map(({ file, drawnFor }) =>
      copy(file, context).then(
        (stored) => ({ ...stored, drawnFor }),
        (error: unknown) => problems.caught(file.path, error),
      ),
    ),
  );
  const fills = options.fill && supplied.every(Boolean) ? fillGaps(set, context) : [];
  const filled = await Promise.all(
    fills.map((fill) => fill.catch((error: unknown) => problems.caught(sources.at(-1)!.file.path, error))),
  );
  const made: BuiltImage['files'] = [...supplied, ...filled].filter((file) => !!file);
  const drawn = made.filter(({ width }) => width).sort((a, b) => area(a) - area(b));
  const drawings = made.filter(({ width }) => !width);
  const fallback =
    (bitmaps.length ? (drawn.find((file) => isEnough(file, base)) ?? drawn.at(-1)) : undefined) ??
    drawings.find(({ drawnFor = Infinity }) => drawnFor >= base.width) ??
    drawings.at(-1);
  return fallback && { resized: false, files: [...drawn, ...drawings], fallback };
}

/** The picture that building a set would have to encode, which is nearly all of its time. */
export function workIn(set: ImageSet, { options, ledger }: BuildContext): SourceFile | undefined {
  const master = masterOf(set);
  return master && !ledger.knows(ladderRecipe(master, options)) ? master : undefined;
}

function warnOfLostGainMaps({ bitmaps, isAlias }: ImageSet, files: Files, { problems }: BuildContext): void {
  if (isAlias || files.hasGainMap) return;
  for (const file of bitmaps) {
    if (!file.hasGainMap || (!files.resized && file.isWebReady && !file.hasAppleGainMap)) continue;
    problems.warn(
      'source-unsupported',
      file.path,
      'Its HDR gain map was dropped, so it shows in standard range. Save it upright as an Ultra HDR JPEG, and give it no tiles.',
    );
  }
}

/** Undefined if none of its files could be used. Each failure is noted under its own file. */
export async function buildImage(set: ImageSet, context: BuildContext): Promise<BuiltImage | undefined> {
  const { name, base, isAlias, isOldName } = set;
  const master = masterOf(set);
  const deferred = master && !master.location ? context.defer?.(master, name) : undefined;
  if (deferred?.length) {
    return { name, base, isAlias, isOldName, resized: true, files: deferred, fallback: deferred.at(-1)! };
  }
  const fromMaster = master?.location ? tileMaster : resize;
  const files = await (master ? fromMaster(master, context, name) : copyAll(set, context));
  if (!files) return undefined;
  warnOfLostGainMaps(set, files, context);
  const original = (set.bitmaps[0] ?? set.vectors[0]!.file).original?.();
  let fallback = original ? context.store.put(original, { width: 0, height: 0, format: 'bin' }) : files.fallback;
  if (set.ownFile) fallback = await copy(set.ownFile, context);
  return { name, base, isAlias, isOldName, ...files, fallback };
}
