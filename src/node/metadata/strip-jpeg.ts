import { directorySegment, findGainMap, ISO_GAIN_MAP, listSegment } from './jpeg-gain-map.js';
import { APP0, APP1, APP14, APP2, isSegment, segmentsOf, SOI, writeSegment, type Segment } from './jpeg-segments.js';
import { EXIF_HEADER, orientationOnly } from './orientation.js';

const START = Buffer.from([0xff, SOI]);
/** Up to the size of JFIF's thumbnail, and the whole of what Adobe's segment says about colour. */
const FIXED_FIELDS = 12;

/** Frame headers, tables, scans and the end mark. */
const holdsPixels = (marker: number): boolean => marker >= 0xc0 && marker < APP0;

function neededOf(segment: Segment, hasGainMap: boolean): Buffer[] {
  const { marker, data, whole } = segment;
  if (holdsPixels(marker) || isSegment(segment, APP2, 'ICC_PROFILE\0')) return [whole];
  if (isSegment(segment, APP2, ISO_GAIN_MAP)) return hasGainMap ? [whole] : [];
  if (isSegment(segment, APP14, 'Adobe')) return [writeSegment(marker, data.subarray(0, FIXED_FIELDS))];
  if (isSegment(segment, APP0, 'JFIF\0')) {
    return [writeSegment(marker, Buffer.concat([data.subarray(0, FIXED_FIELDS)], FIXED_FIELDS + 2))];
  }
  const exif = isSegment(segment, APP1, EXIF_HEADER) && orientationOnly(data);
  return exif ? [writeSegment(marker, exif)] : [];
}

/** The application segments, and the rest. More of the former may go between the two. */
function neededParts(segments: readonly Segment[], hasGainMap: boolean): [Buffer, Buffer] {
  const join = (some: readonly Segment[]): Buffer => Buffer.concat(some.flatMap((each) => neededOf(each, hasGainMap)));
  const firstTable = segments.findIndex(({ marker }) => holdsPixels(marker));
  return [join(segments.slice(0, firstTable)), join(segments.slice(firstTable))];
}

export function stripJpeg(bytes: Buffer): Buffer {
  const segments = segmentsOf(bytes);
  const found = findGainMap(bytes, segments);
  const [head, pixels] = neededParts(segments, !!found);
  if (!found) return Buffer.concat([START, head, pixels]);
  const [mapHead, mapPixels] = neededParts(found.segments, true);
  const map = Buffer.concat([START, mapHead, ...(found.xmp ? [found.xmp] : []), mapPixels]);
  const before = Buffer.concat([START, head, ...(found.xmp ? [directorySegment(map.length)] : [])]);
  return Buffer.concat([before, listSegment(before.length, pixels.length, map.length), pixels, map]);
}
