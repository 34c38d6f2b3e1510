// No request may take its process above 480 MB. The figures here are peaks that were measured with sharp's own builds.
import sharp from 'sharp';
import { area, type Size } from '../../core/helpers/size.js';
import type { SourceFile } from '../build/read/source-file.js';
import { memoryToEncode } from '../encode/encode-queue.js';
import type { Accepted } from '../encode/recipes.js';

/** What is left beside Node itself. */
const BUDGET = 340_000_000;

/** What a decoder takes for each pixel of a frame, where it needs all of them at once. */
const BYTES_A_PIXEL = { avif: 18, cmyk: 20, converted: 12.5, gainMap: 4.5, gif: 5.5, webp: 8 };

/** HEIC and BMP are decoded whole, and no browser could be given the former in its place. */
export const MAX_CONVERTED_PIXELS = Math.floor(BUDGET / BYTES_A_PIXEL.converted / 1e6) * 1e6;

/** Beside a decoder, the pixels of a large step are held too. */
const STEP_BYTES = 70_000_000;

type Weighed = Pick<SourceFile, 'fileBytes'> & { readonly decodeBytes?: number };

/** A baseline JPEG and a plain PNG are read a few lines at a time. */
export async function memoryToDecode(file: SourceFile): Promise<number> {
  const { format } = file;
  if (format === 'avif' || format === 'gif' || format === 'webp') return area(file) * BYTES_A_PIXEL[format];
  if (format === 'svg') return 0;
  if (file.isPlainCmyk) return area(file) * BYTES_A_PIXEL.cmyk;
  const opened = sharp(file.read(), { limitInputPixels: false, failOn: 'error' });
  const { isProgressive, channels, depth, chromaSubsampling } = await opened.metadata();
  if (!isProgressive) return 0;
  const bytesASample = format === 'jpeg' || depth === 'ushort' ? 2.7 : 1.4;
  return area(file) * (chromaSubsampling === '4:2:0' ? 1.5 : channels) * bytesASample;
}

export const mayDecode = (file: SourceFile, bytes: number): boolean => bytes + file.fileBytes + STEP_BYTES <= BUDGET;

export const mayKeepGainMap = (file: SourceFile): boolean => mayDecode(file, area(file) * BYTES_A_PIXEL.gainMap);

/** The newest format that can be made of a step. Transparency and flat art cost more. */
export function affordable(accepted: Accepted, file: Weighed, size: Size, isPlainPhoto: boolean): Accepted {
  // The system does not get the decoder's memory back in time.
  const room = BUDGET - file.fileBytes - (file.decodeBytes ?? 0);
  if (accepted === 'avif' && memoryToEncode(size) * (isPlainPhoto ? 1 : 1.6) <= room) return accepted;
  return accepted !== 'jpegOrPng' && area(size) * (isPlainPhoto ? 11 : 55) <= room ? 'webp' : 'jpegOrPng';
}

export const memoryToMake = (file: Weighed, size?: Size): number =>
  file.fileBytes + Math.min(BUDGET, Math.max(file.decodeBytes ?? 0, size ? memoryToEncode(size) : 0));
