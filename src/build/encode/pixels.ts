import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';
import { inP3 } from '../read/gamut.js';

export interface Pixels extends Size {
  readonly data: Buffer;
  readonly channels: 1 | 2 | 3 | 4;
  /** The numbers are Display P3, and not sRGB. */
  readonly isWide?: boolean;
}

export const open = ({ data, width, height, channels }: Pixels): Sharp =>
  sharp(data, { raw: { width, height, channels }, limitInputPixels: false });

/** A file that is written from this has the profile that its numbers need. */
export const forEncoding = (pixels: Pixels): Sharp => (pixels.isWide ? inP3(open(pixels)) : open(pixels));

export async function toPixels(pipeline: Sharp): Promise<Pixels> {
  const { data, info } = await pipeline.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels };
}

export function isOpaque({ data, channels }: Pixels): boolean {
  if (channels % 2 === 0) for (let i = channels - 1; i < data.length; i += channels) if (data[i] !== 255) return false;
  return true;
}
