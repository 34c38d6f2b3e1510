// sharp has no HEVC decoder, for reasons of patents. An app that installs one gets its HEIC files read as JPEGs.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import sharp from 'sharp';
import { MriError } from '../../../core/mri-error.js';
import { APP2, writeSegment } from '../../metadata/jpeg-segments.js';

const DECODER = 'heic-decode';
const MAX_PROFILE_BYTES = 65_000;

/** The decoder takes seconds, and never gives its memory back, so it gets a thread that ends with the file. */
const DECODE = `
  const { parentPort, workerData: { decoder, buffer } } = require('node:worker_threads');
  require(decoder)({ buffer }).then((image) => parentPort.postMessage(image, [image.data.buffer]));`;

export const isHeic = (bytes: Buffer): boolean =>
  /^ftyp(hei[cxms]|hev[cx]|m[is]f1(?!.*avi[fs]).*he[iv][cx])/s.test(bytes.toString('latin1', 4, 40));

function findDecoder(): string {
  try {
    return createRequire(import.meta.url).resolve(DECODER, { paths: [process.cwd(), import.meta.dirname] });
  } catch {
    throw new MriError(
      'source-unsupported',
      `It is HEIC, which is read only if the package "${DECODER}" is installed. Install that, or export it as JPEG.`,
    );
  }
}

/** Upright, and with its colour profile. */
export async function heicAsJpeg(bytes: Buffer, maxPixels: number): Promise<Buffer> {
  const decoder = findDecoder();
  const { icc, width: across, height: down } = await sharp(bytes, { limitInputPixels: false }).metadata();
  if (across * down > maxPixels) {
    throw new MriError('limit', `It is ${across}×${down}, above the limit of ${maxPixels} pixels. Shrink it.`);
  }
  const thread = new Worker(DECODE, { eval: true, execArgv: [], workerData: { decoder, buffer: bytes } });
  const [{ data, width, height }] = await once(thread, 'message').finally(() => thread.terminate());
  const jpeg = await sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .flatten({ background: 'white' })
    .jpeg({ quality: 95, optimiseCoding: false })
    .toBuffer();
  if (!icc || icc.length > MAX_PROFILE_BYTES) return jpeg;
  const profile = writeSegment(APP2, Buffer.concat([Buffer.from('ICC_PROFILE\0\x01\x01'), icc]));
  return Buffer.concat([jpeg.subarray(0, 2), profile, jpeg.subarray(2)]);
}
