import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';
import { withoutMetadata } from '../metadata/without-metadata.js';
import { openPixels } from '../build/read/open-pixels.js';
import type { SourceFile } from '../build/read/source-file.js';
import type { EncodedStep } from './encoders.js';

const DEFAULT_QUALITY = 85;

/** sharp's types lack this method. */
const keepingGainMap = (pipeline: Sharp): Sharp => (pipeline as Sharp & { keepGainMap(): Sharp }).keepGainMap();

/**
 * A ladder in which every step has the master's HDR gain map. sharp can write one only from a JPEG to a JPEG, and a browser
 * would prefer any other format, so there is no other. Undefined where sharp cannot keep the map.
 */
export async function encodeWithGainMap(
  master: SourceFile,
  sizes: readonly Size[],
  quality: number | undefined,
): Promise<EncodedStep[] | undefined> {
  if (master.format !== 'jpeg' || !master.hasGainMap) return undefined;
  const files: EncodedStep[] = [];
  for (const size of sizes.toReversed()) {
    const made = await keepingGainMap(openPixels(master).keepIccProfile())
      .resize({ ...size, fit: 'fill' })
      .jpeg({ quality: quality ?? DEFAULT_QUALITY })
      .toBuffer()
      .catch(() => undefined);
    // sharp copies EXIF along with the map.
    const data = made && withoutMetadata(made);
    const hasMap = data && (await sharp(data, { limitInputPixels: false }).metadata()).gainMap;
    if (!hasMap) break;
    if (data.length < (files[0]?.data.length ?? Infinity)) files.unshift({ ...size, format: 'jpg', data });
  }
  return files.length ? files : undefined;
}
