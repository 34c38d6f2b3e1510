import { createReadStream, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Metadata } from 'sharp';
import { MriError } from '../../../core/mri-error.js';
import { area } from '../../../core/helpers/size.js';
import { digestOfStream } from '../../store/digest.js';
import { longSide } from '../group/member.js';
import type { Settled } from '../options.js';
import { assertWithinLimit, factsOf } from './probe.js';
import type { SourceFile } from './source-file.js';

/** A master above this gets tiles, and its ladder stops here. */
export const LARGEST_STEP = 4096;

const TILED = /\.(png|jpe?g|jfif|webp|avif|tiff?)$/i;

/** Why all of its pixels would be in memory at once, if they would. */
function whyUnstreamed({ format, isProgressive, orientation = 1 }: Metadata): string | undefined {
  if (!['jpeg', 'png', 'tiff'].includes(format)) return `its format is ${format}`;
  if (isProgressive) return 'it is progressive or interlaced';
  return orientation > 1 ? 'its EXIF turns it' : undefined;
}

/** Undefined for any file that is not to be tiled. It never holds the file in memory. */
export async function readLargeMaster(root: string, path: string, options: Settled): Promise<SourceFile | undefined> {
  if (!options.tiles || !TILED.test(path)) return undefined;
  const location = join(root, path);
  // The usual reader says what is wrong with a file that cannot be read.
  const metadata = await sharp(location, { limitInputPixels: false, failOn: 'error' })
    .metadata()
    .catch(() => undefined);
  const facts = metadata && factsOf(metadata);
  if (!facts || facts.format === 'svg' || facts.frames > 1 || longSide(facts) <= LARGEST_STEP) return undefined;
  assertWithinLimit(facts, options.maxTiledPixels);
  const cause = area(facts) > options.maxPixels && whyUnstreamed(metadata);
  if (cause) {
    throw new MriError(
      'limit',
      `It is ${facts.width}×${facts.height}, and must be decoded whole, since ${cause}. Save it upright as TIFF, PNG or baseline JPEG, or raise --max-pixels.`,
    );
  }
  const digest = await digestOfStream(createReadStream(location));
  return { ...facts, path, location, digest, fileBytes: statSync(location).size, read: () => readFileSync(location) };
}
