// Browsers show a file whose pixels are all there, though it lacks its end mark or has a wrong checksum on its text.
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { EOI, segmentsOf } from '../../metadata/jpeg-segments.js';
import { stripJpeg } from '../../metadata/strip-jpeg.js';

const PNG_SIGNATURE_BYTES = 8;
const PNG_END = Buffer.from('\0\0\0\0IEND\xae\x42\x60\x82', 'latin1');

const repairJpeg = (bytes: Buffer): Buffer | undefined =>
  segmentsOf(bytes).at(-1)?.marker === EOI ? undefined : stripJpeg(Buffer.concat([bytes, Buffer.from([0xff, EOI])]));

function repairPng(bytes: Buffer): Buffer | undefined {
  const parts: Buffer[] = [];
  let [from, at] = [0, PNG_SIGNATURE_BYTES];
  while (at + 12 <= bytes.length) {
    const end = at + 12 + bytes.readUInt32BE(at);
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (end > bytes.length) break;
    const isSound = crc32(bytes.subarray(at + 4, end - 4)) === bytes.readUInt32BE(end - 4);
    if (type === 'IEND' && isSound && !parts.length) return undefined;
    if (type === 'IEND') break;
    // A chunk that may be left out has a name that starts in lower case.
    if (!isSound && /^[a-z]/.test(type)) {
      parts.push(bytes.subarray(from, at));
      from = end;
    }
    at = end;
  }
  return Buffer.concat([...parts, bytes.subarray(from, at), PNG_END]);
}

/** Undefined for a file that needs no repair. It rejects if pixels are missing. */
export async function repair(bytes: Buffer, maxPixels: number): Promise<Buffer | undefined> {
  const head = bytes.toString('latin1', 0, 4);
  const repaired = head.startsWith('\xff\xd8') ? repairJpeg(bytes) : head === '\x89PNG' && repairPng(bytes);
  if (!repaired) return undefined;
  await sharp(repaired, { failOn: 'warning', limitInputPixels: maxPixels }).resize(8, 8).raw().toBuffer();
  return repaired;
}
