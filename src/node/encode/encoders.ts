import type { Sharp } from 'sharp';
import type { Size } from '../../core/helpers/size.js';
import { withoutMetadata } from '../metadata/without-metadata.js';
import type { SourceFile } from '../build/read/source-file.js';

export interface Encoded {
  /** A file extension. */
  readonly format: string;
  readonly data: Buffer;
}

export type EncodedStep = Encoded & Size;

export const LOSSY_FORMATS = ['jpg', 'webp', 'avif'];

/** AVIF's scale runs lower: its 50 looks like JPEG's 80. */
const AVIF_QUALITY_RATIO = 0.625;
const QUALITY_STEP = 10;
const LOWEST_QUALITY = 20;
const MAX_WEBP_SIDE = 16_383;

/** sharp's AVIF has about the same limit. */
export const fitsWebp = ({ width, height }: Size): boolean => Math.max(width, height) <= MAX_WEBP_SIDE;

export const extensionOf = ({ format }: SourceFile): string => (format === 'jpeg' ? 'jpg' : format);

export function encode(pipeline: Sharp, format: string, quality: number): Promise<Buffer> {
  if (format === 'webp') return pipeline.webp({ quality }).toBuffer();
  if (format === 'avif') {
    return pipeline.avif({ quality: Math.ceil(quality * AVIF_QUALITY_RATIO), effort: 3 }).toBuffer();
  }
  if (format === 'jpg') return pipeline.jpeg({ quality }).toBuffer();
  return (format === 'gif' ? pipeline.gif() : pipeline.png()).toBuffer();
}

/** Lowers the quality until the file fits. More than the source had would only keep the source's flaws. */
export async function shrinkToFit(
  make: (quality: number) => Promise<Buffer>,
  quality: number,
  maxBytes: number,
): Promise<Buffer> {
  const data = await make(quality);
  const lower = quality - QUALITY_STEP;
  return data.length > maxBytes && lower >= LOWEST_QUALITY ? shrinkToFit(make, lower, maxBytes) : data;
}

/** The file's own bytes without its metadata, if a browser shows those as they should be. */
export const publishable = (file: SourceFile): Buffer | undefined =>
  file.isWebReady ? withoutMetadata(file.read()) : undefined;
