import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';

export interface Pixels extends Size {
  readonly data: Buffer;
  readonly channels: 1 | 2 | 3 | 4;
}

export const open = ({ data, ...raw }: Pixels): Sharp => sharp(data, { raw, limitInputPixels: false });

export async function toPixels(pipeline: Sharp): Promise<Pixels> {
  const { data, info } = await pipeline.raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, channels: info.channels };
}

export function isOpaque({ data, channels }: Pixels): boolean {
  if (channels % 2 === 0) for (let i = channels - 1; i < data.length; i += channels) if (data[i] !== 255) return false;
  return true;
}
