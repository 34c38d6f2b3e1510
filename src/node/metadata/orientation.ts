import { findTag, numberReader } from './tiff-directory.js';

export const EXIF_HEADER = 'Exif\0\0';

const ORIENTATION_TAG = 0x112;

/** EXIF that says which way is up, and nothing else. Undefined for an upright picture, which needs none. */
export function orientationOnly(exif: Buffer): Buffer | undefined {
  const header = exif.toString('latin1', 0, EXIF_HEADER.length) === EXIF_HEADER ? EXIF_HEADER : '';
  const tiff = exif.subarray(header.length);
  const entry = findTag(tiff, ORIENTATION_TAG);
  const orientation = entry ? numberReader(tiff)(entry + 8, 2) : 1;
  if (orientation < 2 || orientation > 8) return undefined;
  // A big-endian TIFF header, a directory of one entry, and no next directory.
  const parts = ['4d4d002a00000008', '0001', `0112000300000001000${orientation}0000`, '00000000'];
  return Buffer.concat([Buffer.from(header), Buffer.from(parts.join(''), 'hex')]);
}
