// A JPEG's gain map is a second JPEG after its end. An MPF segment says where, and XMP or an ISO segment how to apply it.
import { APP1, APP2, isSegment, segmentsOf, writeSegment, type Segment } from './jpeg-segments.js';
import { findTag, numberReader } from './tiff-directory.js';

export const ISO_GAIN_MAP = 'urn:iso:std:iso:ts:21496:-1\0';

const XMP = 'http://ns.adobe.com/xap/1.0/\0';
const MPF = 'MPF\0';
const MP_ENTRIES_TAG = 0xb002;
const MP_ENTRY_BYTES = 16;
const MAX_PICTURES = 16;
const PARAMETERS =
  /hdrgm:(Version|GainMapM(?:in|ax)|Gamma|Offset[SH]DR|HDRCapacityM(?:in|ax)|BaseRenditionIsHDR)(?:\s*=\s*["']([^"']*)|>([^]{0,999}?)<\/hdrgm)/g;

interface GainMap {
  readonly segments: Segment[];
  /** Its own XMP segment, with only the parameters. Absent where an ISO segment has them instead. */
  readonly xmp?: Buffer;
}

const xmpSegment = (attributes: string, children: string): Buffer =>
  writeSegment(
    APP1,
    Buffer.from(
      `${XMP}<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"${attributes}>${children}</rdf:Description></rdf:RDF></x:xmpmeta>`,
    ),
  );

/** Each parameter is one value, or a list with one for each colour. */
function parametersOnly(segments: readonly Segment[]): Buffer | undefined {
  const text = segments.find((each) => isSegment(each, APP1, XMP))?.data.toString('latin1') ?? '';
  const parameters = new Map([...text.matchAll(PARAMETERS)].map(([, name, value, list]) => [name, value ?? list!]));
  let [attributes, children] = ['', ''];
  for (const [name, written] of parameters) {
    const values = (written.replace(/<[^<>]*>/g, ' ').match(/-?[\d.]{1,30}(e[-+]?\d\d?)?|true|false/gi) ?? []).slice(
      0,
      3,
    );
    const items = values.map((value) => `<rdf:li>${value}</rdf:li>`).join('');
    if (values.length === 1) attributes += ` hdrgm:${name}="${values[0]}"`;
    else children += `<hdrgm:${name}><rdf:Seq>${items}</rdf:Seq></hdrgm:${name}>`;
  }
  return parameters.has('Version') ? xmpSegment(attributes, children) : undefined;
}

/** Where the file's further pictures start. They may also be previews and depth maps. */
function picturesListedIn({ data, offset }: Segment): number[] {
  const tiff = data.subarray(MPF.length);
  const [read, tag] = [numberReader(tiff), findTag(tiff, MP_ENTRIES_TAG)];
  if (tag === undefined) return [];
  const count = Math.min(read(tag + 4, 4) / MP_ENTRY_BYTES, MAX_PICTURES);
  const starts = Array.from({ length: count }, (_, i) => read(read(tag + 8, 4) + i * MP_ENTRY_BYTES + 8, 4));
  return starts.filter(Boolean).map((start) => offset + MPF.length + start);
}

/** Apple's older kind is not found, since its parameters are among the camera's own notes. */
export function findGainMap(bytes: Buffer, primary: readonly Segment[]): GainMap | undefined {
  const list = primary.find((each) => isSegment(each, APP2, MPF));
  for (const start of list ? picturesListedIn(list) : []) {
    const segments = segmentsOf(bytes.subarray(start));
    const xmp = parametersOnly(segments);
    if (xmp ?? segments.some((each) => isSegment(each, APP2, ISO_GAIN_MAP))) return { segments, xmp };
  }
  return undefined;
}

/** The first picture's XMP, which says that a gain map of this length follows. */
export function directorySegment(mapBytes: number): Buffer {
  const item = (semantic: string, more = ''): string =>
    `<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="${semantic}" Item:Mime="image/jpeg"${more}/></rdf:li>`;
  return xmpSegment(
    ' xmlns:Container="http://ns.google.com/photos/1.0/container/" xmlns:Item="http://ns.google.com/photos/1.0/container/item/" hdrgm:Version="1.0"',
    `<Container:Directory><rdf:Seq>${item('Primary')}${item('GainMap', ` Item:Length="${mapBytes}"`)}</rdf:Seq></Container:Directory>`,
  );
}

/** An MPF segment that lists two pictures. It stands between `before` and `after` bytes of the first. */
export function listSegment(before: number, after: number, mapBytes: number): Buffer {
  // A big-endian TIFF header, a directory with the version, the number of pictures and the entries' place, and no next one.
  const tags = ['b00000070000000430313030', 'b00100040000000100000002', 'b00200070000002000000032'];
  const directory = Buffer.from(`4d4d002a000000080003${tags.join('')}00000000`, 'hex');
  const entries = Buffer.alloc(2 * MP_ENTRY_BYTES);
  const fromTiffHeader = directory.length + entries.length + after;
  entries.writeUInt32BE(0x30000, 0);
  entries.writeUInt32BE(before + 4 + MPF.length + fromTiffHeader, 4);
  entries.writeUInt32BE(mapBytes, MP_ENTRY_BYTES + 4);
  entries.writeUInt32BE(fromTiffHeader, MP_ENTRY_BYTES + 8);
  return writeSegment(APP2, Buffer.concat([Buffer.from(MPF), directory, entries]));
}
