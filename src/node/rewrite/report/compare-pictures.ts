import sharp, { type Sharp } from 'sharp';
import { mapInParallel } from '../../build/in-parallel.js';
import type { Size } from '../../../core/helpers/size.js';
import type { Plan, Saving } from '../site/plan.js';

/** The crops are lossless, so these set the report's weight. */
const MOST_PICTURES = 6;
const LARGEST_CROP: Size = { width: 720, height: 400 };

export interface Comparison extends Saving {
  readonly path: string;
  readonly lighter: NonNullable<Saving['lighter']>;
  /** The middle of the original and of the lighter file, at the lighter file's scale, as `data:` URLs. */
  readonly crops: Size & { readonly before: string; readonly after: string };
}

/** Crops of the heaviest pictures that a phone now gets from a lighter file. */
export function comparePictures(savings: Plan['savings']): Promise<Comparison[]> {
  const heaviest = [...savings]
    .flatMap(([{ source }, { lighter, ...saving }]) => (lighter ? { source, lighter, ...saving } : []))
    .sort((a, b) => b.before - a.before)
    .slice(0, MOST_PICTURES);

  return mapInParallel(heaviest, async ({ source, ...saving }) => {
    const { width, height, read } = saving.lighter;
    const size = { width: Math.min(width, LARGEST_CROP.width), height: Math.min(height, LARGEST_CROP.height) };
    const open = (file: Buffer | string): Sharp => sharp(file, { autoOrient: true, limitInputPixels: false });
    const crop = async (file: Buffer | string): Promise<string> => {
      const data = await open(file)
        .resize({ width, height, fit: 'fill', fastShrinkOnLoad: false })
        .extract({ left: (width - size.width) >> 1, top: (height - size.height) >> 1, ...size })
        .webp({ lossless: true, effort: 1 })
        .toBuffer();
      return `data:image/webp;base64,${data.toString('base64')}`;
    };
    const crops = { ...size, before: await crop(source.read()), after: await crop(read()) };
    return { ...saving, path: source.path, crops };
  });
}
