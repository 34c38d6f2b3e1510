import sharp, { type Metadata } from 'sharp';
import { MAX_SIDE } from '../../../core/limits.js';
import { MriError } from '../../../core/mri-error.js';
import { sizeOfSequence } from '../../metadata/strip-avif.js';
import { quirksOf } from './quirks.js';
import { quickProbe, type Facts } from './quick-probe.js';

const WEB_FORMATS = ['png', 'jpeg', 'gif', 'webp', 'avif', 'svg'];

async function probeWithSharp(bytes: Buffer): Promise<Facts> {
  if (bytes.toString('latin1', 4, 12) === 'ftypavis') {
    return { format: 'avif', ...sizeOfSequence(bytes), frames: 2, isWebReady: true, isVerified: true };
  }
  const metadata = await sharp(bytes, { limitInputPixels: false, failOn: 'error' }).metadata();
  const facts = { ...factsOf(metadata), ...quirksOf(bytes, metadata) };
  // sharp does not report an AVIF's gain map, nor that of Apple's older JPEGs.
  if (facts.format === 'avif') return { ...facts, hasGainMap: bytes.subarray(0, 64).includes('tmap') };
  const hasAppleGainMap = !facts.hasGainMap && bytes.includes('HDRGainMap');
  return hasAppleGainMap ? { ...facts, hasGainMap: true, hasAppleGainMap } : facts;
}

export function factsOf(metadata: Metadata): Facts {
  const format = metadata.compression === 'av1' ? 'avif' : metadata.format;
  const { icc, space, orientation = 1, pages = 1, depth } = metadata;
  // sharp would take such numbers for 0 to 255, and give black. It reads linear RGB with no profile rightly.
  if (!['uchar', 'ushort'].includes(depth) && (icc || space !== 'scrgb')) {
    throw new MriError(
      'source-unsupported',
      `Its samples are floating-point, signed or 32-bit numbers (${depth}). Export it with 8 or 16 bits a channel.`,
    );
  }
  const frames = format === 'gif' || format === 'webp' ? pages : 1;
  // Neither Chromium nor Firefox turns an animation, and sharp cannot.
  const { width, height } = frames > 1 ? metadata : metadata.autoOrient;
  return {
    width,
    height,
    hasProfile: !!icc,
    hasGainMap: !!metadata.gainMap,
    format,
    frames,
    pages: format === 'tiff' ? pages : undefined,
    isWebReady: WEB_FORMATS.includes(format) && orientation === 1 && space !== 'cmyk',
  };
}

export function assertWithinLimit({ width, height, frames, format }: Facts, maxPixels: number): void {
  if (format === 'svg') return;
  const size = `${width}×${height}`;
  if (Math.max(width, height) > MAX_SIDE) {
    throw new MriError('limit', `It is ${size}, above the limit of ${MAX_SIDE} pixels a side. Shrink it.`);
  }
  if (width * height * frames > maxPixels) {
    throw new MriError(
      'limit',
      `It is ${size}, above the limit of ${maxPixels} pixels. Shrink it, or raise --max-pixels. With --tiles, a lone master has no such limit by default.`,
    );
  }
}

/** Reads a file's header. Its size is the turned one, and that of one frame. */
export async function probe(bytes: Buffer, maxPixels = Infinity): Promise<Facts> {
  const facts = quickProbe(bytes) ?? (await probeWithSharp(bytes));
  assertWithinLimit(facts, maxPixels);
  return facts;
}
