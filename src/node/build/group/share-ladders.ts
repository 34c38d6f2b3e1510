import { sameSize } from '../../../core/helpers/size.js';
import { mapInParallel } from '../in-parallel.js';
import { openPixels } from '../read/open-pixels.js';
import type { SourceFile } from '../read/source-file.js';
import type { ImageSet } from './image-set.js';
import { LARGEST_ICON, longSide, sameShape } from './member.js';

/** As WordPress names the sizes that it makes of an upload. */
const COPY_NAME = /^(.+)-(\d+)x(\d+)(\.\w+)$/;
const GLANCE_SIDE = 16;
/** Of 255, on average. */
const MAX_DIFFERENCE = 6;

const loneFile = (set: ImageSet | undefined): SourceFile | undefined =>
  set?.bitmaps.length === 1 && !set.vectors.length && set.bitmaps[0]!.frames === 1 ? set.bitmaps[0] : undefined;

const glance = (file: SourceFile): Promise<Buffer> =>
  openPixels(file)
    .resize(GLANCE_SIDE, GLANCE_SIDE, { fit: 'fill' })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer();

/** A file that cannot be decoded is like no other, and is reported when its turn comes. */
async function lookAlike(a: SourceFile, b: SourceFile): Promise<boolean> {
  const [first, second] = await Promise.all([glance(a), glance(b)]).catch(() => []);
  return (
    !!first && first.reduce((sum, value, i) => sum + Math.abs(value - second![i]!), 0) < first.length * MAX_DIFFERENCE
  );
}

/** A smaller copy of a picture keeps its name and its base size, and takes the variants of its master. A crop does not. */
export function shareLadders(sets: readonly ImageSet[]): Promise<ImageSet[]> {
  const byName = new Map(sets.map((set) => [set.name, set]));
  return mapInParallel(sets, async (set) => {
    const [, stem, width, height, extension] = COPY_NAME.exec(set.name) ?? [];
    const copy = loneFile(set);
    const master = loneFile(byName.get(`${stem}-scaled${extension}`)) ?? loneFile(byName.get(`${stem}${extension}`));
    if (!stem || !copy || !master || master.location || longSide(master) <= Math.max(LARGEST_ICON, longSide(copy))) {
      return set;
    }
    const isNamedRight = sameSize(copy, { width: Number(width), height: Number(height) });
    if (!isNamedRight || !sameShape(copy, master)) return set;
    return (await lookAlike(copy, master)) ? { ...set, bitmaps: [master], ownFile: copy, isAlias: true } : set;
  });
}
