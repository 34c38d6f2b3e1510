import { assertFewParts } from './max-parts.js';

export const [SOI, EOI] = [0xd8, 0xd9];
const SOS = 0xda;
export const [APP0, APP1, APP2, APP14] = [0xe0, 0xe1, 0xe2, 0xee];

export interface Segment {
  readonly marker: number;
  readonly data: Buffer;
  /** Where `data` starts in the file. */
  readonly offset: number;
  /** With its marker and length, and for a scan with its compressed pixels. */
  readonly whole: Buffer;
}

/** In a scan, 0xff is followed by zero or by a restart marker. It is also used as padding. */
function nextMarker(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1] ?? 0;
    if (code > 1 && code < 0xff && (code < 0xd0 || code > SOI)) return at;
  }
  return bytes.length;
}

/** Those of the file's first picture, up to its end mark. Decoders pass over stray bytes between segments, and so does this. */
export function segmentsOf(bytes: Buffer): Segment[] {
  const segments: Segment[] = [];
  for (let at = nextMarker(bytes, 2); at < bytes.length;) {
    const marker = bytes[at + 1]!;
    const dataEnd = at + 2 + (marker === EOI ? 0 : (bytes[at + 2] ?? 0) * 256 + (bytes[at + 3] ?? 0));
    const next = marker === EOI ? bytes.length : nextMarker(bytes, dataEnd);
    const whole = bytes.subarray(at, marker === SOS ? next : dataEnd);
    segments.push({ marker, data: bytes.subarray(at + 4, dataEnd), offset: at + 4, whole });
    assertFewParts(segments.length);
    at = next;
  }
  return segments;
}

export const isSegment = (segment: Segment, marker: number, name: string): boolean =>
  segment.marker === marker && segment.data.toString('latin1', 0, name.length) === name;

export function writeSegment(marker: number, data: Buffer): Buffer {
  const length = data.length + 2;
  return Buffer.concat([Buffer.from([0xff, marker, length >> 8, length & 0xff]), data]);
}
