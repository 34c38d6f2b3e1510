// Each format has a list of the parts that are needed to draw a picture. Whatever is not on it is dropped, known or not.
import { looksLikeXml } from '../build/read/probe-svg.js';
import { stripAvif } from './strip-avif.js';
import { stripGif } from './strip-gif.js';
import { stripJpeg } from './strip-jpeg.js';
import { stripPng } from './strip-png.js';
import { stripSvg } from './strip-svg.js';
import { stripWebp } from './strip-webp.js';

const ICO_HEADER = 6;
const ICO_ENTRY = 16;

/** A directory of pictures, of which those in PNG may have metadata. */
function stripIco(bytes: Buffer): Buffer {
  const directory = Buffer.from(bytes.subarray(0, ICO_HEADER + bytes.readUInt16LE(4) * ICO_ENTRY));
  const parts: Buffer[] = [directory];
  for (let at = ICO_HEADER, offset = directory.length; at < directory.length; at += ICO_ENTRY) {
    const picture = bytes.subarray(bytes.readUInt32LE(at + 12)).subarray(0, bytes.readUInt32LE(at + 8));
    const stripped = picture.toString('latin1', 1, 4) === 'PNG' ? stripPng(picture) : picture;
    directory.writeUInt32LE(stripped.length, at + 8);
    directory.writeUInt32LE(offset, at + 12);
    offset += stripped.length;
    parts.push(stripped);
  }
  return Buffer.concat(parts);
}

/**
 * A file with only its pixels, colour, orientation, animation and gain map. The compressed pixels stay as they are. Undefined
 * for a format that is never published as it is.
 */
export function withoutMetadata(bytes: Buffer): Buffer | undefined {
  const head = bytes.toString('latin1', 0, 12);
  if (head.startsWith('\xff\xd8')) return stripJpeg(bytes);
  if (head.startsWith('PNG', 1)) return stripPng(bytes);
  if (head.startsWith('GIF8')) return stripGif(bytes);
  if (head.startsWith('WEBP', 8)) return stripWebp(bytes);
  if (head.startsWith('ftyp', 4)) return stripAvif(bytes);
  if (head.startsWith('\0\0\x01\0')) return stripIco(bytes);
  return looksLikeXml(bytes) ? stripSvg(bytes, withoutMetadata) : undefined;
}
