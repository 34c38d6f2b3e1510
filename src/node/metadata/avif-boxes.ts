// An AVIF is a tree of boxes. This reads the ones that are needed to draw it, and writes a tree again.
import { assertFewParts } from './max-parts.js';

export interface Box {
  readonly type: string;
  /** All of its content, or what comes before its children. */
  fields: Buffer;
  children: Box[];
}

export const PROPERTIES = 'av1C ispe pixi colr clap irot imir pasp auxC clli mdcv cclv amve reve ndwt a1op a1lx lsel';

/** The children that each kind of box keeps. A property is referred to by its place, so `ipco` is filtered later. */
const CHILDREN: Record<string, string | undefined> = {
  file: 'ftyp meta moov',
  meta: 'hdlr pitm iloc iinf iref iprp idat grpl',
  iinf: 'infe',
  iref: 'dimg auxl prem',
  iprp: 'ipco ipma',
  ipco: '*',
  grpl: 'altr',
  moov: 'mvhd trak',
  trak: 'tkhd tref edts mdia',
  tref: 'auxl prem',
  edts: 'elst',
  mdia: 'mdhd hdlr minf',
  minf: 'vmhd dinf stbl',
  dinf: 'dref',
  stbl: 'stsd stts ctts stsc stsz stco co64 stss sdtp sgpd sbgp',
  stsd: 'av01',
  av01: `ccst auxi ${PROPERTIES}`,
};
const FIELD_BYTES: Record<string, number | undefined> = { meta: 4, iinf: 6, iref: 4, stsd: 8, av01: 78 };

/** Wipes the times and the free text that some boxes have. */
function anonymous(type: string, fields: Buffer): Buffer {
  const hasLongFields = fields[0] === 1;
  if (/^(mvhd|tkhd|mdhd)$/.test(type)) return Buffer.from(fields).fill(0, 4, hasLongFields ? 20 : 12);
  if (type === 'av01') return Buffer.from(fields).fill(0, 42, 74);
  if (type === 'hdlr') return Buffer.concat([fields.subarray(0, 12)], 25);
  const nameAt = fields[0] === 3 ? 14 : 12;
  return type === 'infe' ? Buffer.concat([fields.subarray(0, nameAt)], nameAt + 1) : fields;
}

export function readBoxes(bytes: Buffer, parent = 'file', seen = { boxes: 0 }): Box[] {
  const kept = CHILDREN[parent]!.split(' ');
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const [size, type] = [bytes.readUInt32BE(at), bytes.toString('latin1', at + 4, at + 8)];
    // A size of 1 is followed by the real one, and 0 means all the rest.
    const header = size === 1 && at + 16 <= bytes.length ? 16 : 8;
    const length = header === 16 ? Number(bytes.readBigUInt64BE(at + 8)) : size || bytes.length - at;
    if (length < header) break;
    assertFewParts(++seen.boxes);
    const content = bytes.subarray(at + header, (at += length));
    // These are lists, with a part for every few bytes.
    if (/^(iloc|ipma|iref|grpl|stco|co64)$/.test(type)) assertFewParts(content.length / 4);
    if (parent === 'ipco') boxes.push({ type, fields: content, children: [] });
    if (!kept.includes(type)) continue;
    const fieldBytes = type === 'iinf' && content[0] ? 8 : (FIELD_BYTES[type] ?? 0);
    const children = CHILDREN[type] ? readBoxes(content.subarray(fieldBytes), type, seen) : [];
    boxes.push({ type, fields: anonymous(type, CHILDREN[type] ? content.subarray(0, fieldBytes) : content), children });
  }
  return boxes;
}

/** The first box at a path of types. */
export const findBox = (boxes: readonly Box[], ...[type, ...rest]: string[]): Box | undefined => {
  const box = boxes.find((each) => each.type === type);
  return box && rest.length ? findBox(box.children, ...rest) : box;
};

export function writeBox({ type, fields, children }: Box): Buffer {
  const box = Buffer.concat([Buffer.from(`\0\0\0\0${type}`, 'latin1'), fields, ...children.map(writeBox)]);
  box.writeUInt32BE(box.length);
  return box;
}

/** Returns a function that reads the next whole number of so many bytes. It throws past the end. */
export function fieldReader(fields: Buffer, at = 0): (length: number) => number {
  return (length) => {
    at += length;
    if (length > 6) return Number(fields.readBigUInt64BE(at - length));
    return length && fields.readUIntBE(at - length, length);
  };
}

export const field = (value: number, length: number): Buffer =>
  Buffer.from(length ? value.toString(16).padStart(length * 2, '0') : '', 'hex');

/** Where some coded pixels are. */
export interface Extent {
  readonly start: number;
  readonly length: number;
}

/** Those parts of `bytes` end to end, and where each has gone. Parts may overlap, as a still does with a first frame. */
export function gather(bytes: Buffer, extents: readonly Extent[]): { data: Buffer; places: Map<Extent, number> } {
  const parts: Buffer[] = [];
  const places = new Map<Extent, number>();
  let [end, total] = [0, 0];
  for (const extent of extents.toSorted((a, b) => a.start - b.start)) {
    const { start, length } = extent;
    if (start + length > bytes.length) throw new RangeError('A part lies past the end.');
    places.set(extent, total - Math.max(0, end - start));
    parts.push(bytes.subarray(Math.max(start, end), Math.max(start + length, end)));
    total += parts.at(-1)!.length;
    end = Math.max(end, start + length);
  }
  return { data: Buffer.concat(parts), places };
}
