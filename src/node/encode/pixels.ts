import sharp, { type Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';
import { inP3, usesWideGamut } from '../build/read/gamut.js';
import { openPixels } from '../build/read/open-pixels.js';
import type { SourceFile } from '../build/read/source-file.js';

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

/** A size of a picture. With `whole`, it is the middle of the picture at that size. */
export interface StepSize extends Size {
  readonly whole?: Size;
}

export function resizeTo(pipeline: Sharp, { width, height, whole }: StepSize): Sharp {
  const scaled = pipeline.resize({ width, height, ...whole, fit: 'fill', fastShrinkOnLoad: false });
  if (!whole) return scaled;
  return scaled.extract({ width, height, left: (whole.width - width) >> 1, top: (whole.height - height) >> 1 });
}

/** At its own size by default. */
export async function decode(master: SourceFile, size?: StepSize): Promise<Pixels> {
  const isWide = await usesWideGamut(master);
  const opened = size ? resizeTo(openPixels(master), size) : openPixels(master);
  const pixels = { ...(await toPixels(isWide ? inP3(opened) : opened)), isWide };
  // An alpha channel that hides nothing would cost AVIF a second encode.
  return pixels.channels % 2 === 0 && isOpaque(pixels)
    ? { ...(await toPixels(open(pixels).removeAlpha())), isWide }
    : pixels;
}

export const resized = async (pixels: Pixels, { width, height }: Size): Promise<Pixels> => ({
  ...(await toPixels(open(pixels).resize({ width, height, fit: 'fill' }))),
  isWide: pixels.isWide,
});

export function isOpaque({ data, channels }: Pixels): boolean {
  if (channels % 2 === 0) for (let i = channels - 1; i < data.length; i += channels) if (data[i] !== 255) return false;
  return true;
}
