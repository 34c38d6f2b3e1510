import { crc32 } from 'node:zlib';
import { assertFewParts } from './max-parts.js';
import { orientationOnly } from './orientation.js';

const SIGNATURE_BYTES = 8;
const NEEDED = new Set(
  'IHDR PLTE tRNS IDAT IEND pHYs bKGD sBIT gAMA cHRM sRGB cICP mDCV mDCv cLLI cLLi acTL fcTL fdAT gmAP'.split(' '),
);

function writeChunk(type: string, data: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.from(`\0\0\0\0${type}`), data], data.length + 12);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** What is needed of a chunk that may hold more. */
function reduced(type: string, data: Buffer, isGainMap: boolean): Buffer | undefined {
  if (type === 'eXIf') return orientationOnly(data);
  // A profile's name is free text.
  if (type === 'iCCP') return Buffer.concat([Buffer.from('icc'), data.subarray(data.indexOf(0))]);
  return type === 'gdAT' && !isGainMap ? stripPng(data, true) : undefined;
}

export function stripPng(bytes: Buffer, isGainMap = false): Buffer {
  const kept = [bytes.subarray(0, SIGNATURE_BYTES)];
  for (let at = SIGNATURE_BYTES, type = ''; at + 12 <= bytes.length && type !== 'IEND';) {
    const chunk = bytes.subarray(at, at + 12 + bytes.readUInt32BE(at));
    type = chunk.toString('latin1', 4, 8);
    const data = reduced(type, chunk.subarray(8, -4), isGainMap);
    if (data) kept.push(writeChunk(type, data));
    if (NEEDED.has(type)) kept.push(chunk);
    assertFewParts(kept.length);
    at += chunk.length;
  }
  return Buffer.concat(kept);
}
