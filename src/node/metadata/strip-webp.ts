import { assertFewParts } from './max-parts.js';
import { orientationOnly } from './orientation.js';

const IN_FRAME = ['ALPH', 'VP8 ', 'VP8L'];
const IN_FILE = [...IN_FRAME, 'VP8X', 'ICCP', 'ANIM', 'ANMF', 'EXIF'];
const FRAME_HEADER_BYTES = 16;
/** In the extended header. */
const [EXIF_FLAG, XMP_FLAG] = [0b1000, 0b100];

type Chunk = readonly [type: string, data: Buffer];

function writeChunk([type, data]: Chunk): Buffer {
  const chunk = Buffer.concat([Buffer.from(`${type}\0\0\0\0`), data], 8 + data.length + (data.length % 2));
  chunk.writeUInt32LE(data.length, 4);
  return chunk;
}

function neededChunks(bytes: Buffer, types: readonly string[]): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const [type, length] = [bytes.toString('latin1', at, at + 4), bytes.readUInt32LE(at + 4)];
    const data = types.includes(type) ? reduced(type, bytes.subarray(at + 8, at + 8 + length)) : undefined;
    if (data) chunks.push([type, data]);
    assertFewParts(chunks.length);
    at += 8 + length + (length % 2);
  }
  return chunks;
}

function reduced(type: string, data: Buffer): Buffer | undefined {
  if (type === 'EXIF') return orientationOnly(data);
  if (type !== 'ANMF') return data;
  const inner = neededChunks(data.subarray(FRAME_HEADER_BYTES), IN_FRAME);
  return Buffer.concat([data.subarray(0, FRAME_HEADER_BYTES), ...inner.map(writeChunk)]);
}

export function stripWebp(bytes: Buffer): Buffer {
  const chunks = neededChunks(bytes.subarray(12, 8 + bytes.readUInt32LE(4)), IN_FILE);
  const stripped = writeChunk(['RIFF', Buffer.concat([Buffer.from('WEBP'), ...chunks.map(writeChunk)])]);
  const hasExif = chunks.some(([type]) => type === 'EXIF');
  if (chunks[0]?.[0] === 'VP8X') stripped[20]! &= ~(hasExif ? XMP_FLAG : XMP_FLAG | EXIF_FLAG);
  return stripped;
}
