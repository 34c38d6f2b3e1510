// An AVIF's `meta` box lists items: pictures, their parts, and such things as EXIF and thumbnails.
import { field, fieldReader, findBox, gather, PROPERTIES, type Box, type Extent } from './avif-boxes.js';

/** What is in the file's `mdat`, and the way to tell the boxes where that has gone. */
export interface Contents {
  readonly extents: Extent[];
  move(placeOf: (extent: Extent) => number): void;
}

const repeat = <T>(count: number, read: () => T): T[] => {
  const all: T[] = [];
  while (all.length < count) all.push(read());
  return all;
};

/** A box's first byte is its version, and a later version has longer ids. */
const idBytesOf = ({ fields }: Box, lastShortVersion = 0): number => (fields[0]! > lastShortVersion ? 4 : 2);

function readReferences(iref?: Box): { box: Box; from: number; to: number[] }[] {
  return (iref?.children ?? []).map((box) => {
    const read = fieldReader(box.fields);
    return { box, from: read(idBytesOf(iref!)), to: repeat(read(2), () => read(idBytesOf(iref!))) };
  });
}

/** Each item's properties, which `ipma` gives by their places in `ipco`, with a bit for those that a reader must know. */
function readProperties(ipma: Box, ipco: Box): Map<number, { box?: Box; isEssential: boolean }[]> {
  const read = fieldReader(ipma.fields, 4);
  const bits = ipma.fields[3]! & 1 ? 15 : 7;
  const property = (): { box?: Box; isEssential: boolean } => {
    const value = read((bits + 1) / 8);
    return { box: ipco.children[(value % 2 ** bits) - 1], isEssential: value >= 2 ** bits };
  };
  return new Map(repeat(read(4), () => [read(idBytesOf(ipma)), repeat(read(1), property)] as const));
}

function keepProperties(iprp: Box, ids: ReadonlySet<number>): void {
  const [ipma, ipco] = [findBox(iprp.children, 'ipma')!, findBox(iprp.children, 'ipco')!];
  const items = [...readProperties(ipma, ipco)].filter(([id]) => ids.has(id));
  const used = new Set(items.flatMap(([, properties]) => properties.map(({ box }) => box)));
  ipco.children = ipco.children.filter((box) => used.has(box) && PROPERTIES.split(' ').includes(box.type));
  const places = new Map<Box | undefined, number>(ipco.children.map((box, i) => [box, i + 1]));
  const bytes = ipma.fields[3]! & 1 ? 2 : 1;
  const entries = items.flatMap(([id, properties]) => {
    const kept = properties.filter(({ box }) => places.has(box));
    const values = kept.map(({ box, isEssential }) => places.get(box)! + (isEssential ? 2 ** (bytes * 8 - 1) : 0));
    return [field(id, idBytesOf(ipma)), field(kept.length, 1), ...values.map((value) => field(value, bytes))];
  });
  ipma.fields = Buffer.concat([ipma.fields.subarray(0, 4), field(items.length, 4), ...entries]);
  iprp.children = [ipco, ipma];
}

/** The primary picture with its tiles and its alpha, and what is derived from it, such as the picture with its gain map. */
function neededItems({ children }: Box): Set<number> {
  const pitm = findBox(children, 'pitm')!;
  const properties = readProperties(findBox(children, 'iprp', 'ipma')!, findBox(children, 'iprp', 'ipco')!);
  const isAlpha = (id: number): boolean =>
    !!properties.get(id)?.some(({ box }) => box?.type === 'auxC' && /alpha|auxid:1/.test(box.fields.toString()));
  const entries = findBox(children, 'iinf')!.children;
  const derived = new Set(entries.filter(({ fields }) => /tmap|sato/.test(fields.toString())).map(idOfEntry));
  const needs = new Map<number, number[]>();
  const note = (id: number, needed: number): unknown => needs.get(id)?.push(needed) ?? needs.set(id, [needed]);
  for (const { box, from, to } of readReferences(findBox(children, 'iref'))) {
    const isNeededBack = box.type === 'dimg' ? derived.has(from) : box.type === 'auxl' && isAlpha(from);
    for (const id of to) {
      if (box.type === 'dimg') note(from, id);
      if (isNeededBack) note(id, from);
    }
  }
  const ids = new Set([fieldReader(pitm.fields, 4)(idBytesOf(pitm))]);
  for (const id of ids) for (const needed of needs.get(id) ?? []) ids.add(needed);
  return ids;
}

const idOfEntry = (infe: Box): number => fieldReader(infe.fields, 4)(idBytesOf(infe, 2));

/** An item's bytes are in the file's `mdat`, or in the `idat` beside `iloc`. */
function keepLocations(iloc: Box, idat: Box | undefined, ids: ReadonlySet<number>, fileBytes: number): Contents {
  const { fields } = iloc;
  const read = fieldReader(fields, 6);
  const [offsetBytes, lengthBytes, baseBytes] = [fields[4]! >> 4, fields[4]! & 15, fields[5]! >> 4];
  const [idBytes, methodBytes, indexBytes] = [idBytesOf(iloc, 1), fields[0] ? 2 : 0, fields[0] ? fields[5]! & 15 : 0];
  const all = repeat(read(idBytes), () => {
    const [id, method, , base] = [read(idBytes), read(methodBytes), read(2), read(baseBytes)];
    // Extents that take no bytes to list could be counted without end.
    const extents = repeat(Math.min(read(2), lengthBytes ? Infinity : 1), () => {
      read(indexBytes);
      const start = base + read(offsetBytes);
      return { start, length: read(lengthBytes) || (method ? idat!.fields.length : fileBytes) - start };
    });
    return { id, method, hasBase: base > 0, extents };
  });
  const items = all.filter(({ id }) => ids.has(id));
  const extentsBy = (method: number): Extent[] => items.flatMap((item) => (item.method === method ? item.extents : []));
  const inline = gather(idat?.fields ?? Buffer.alloc(0), extentsBy(1));
  if (idat) idat.fields = inline.data;

  function move(placeOf: (extent: Extent) => number): void {
    const entries = items.flatMap(({ id, method, hasBase, extents }) => {
      const places = extents.map((extent) => inline.places.get(extent) ?? placeOf(extent));
      const base = hasBase || !offsetBytes ? places.reduce((a, b) => Math.min(a, b)) : 0;
      const listed = extents.flatMap(({ length }, i) => [
        field(0, indexBytes),
        field(places[i]! - base, offsetBytes),
        field(length, lengthBytes),
      ]);
      const head = [field(id, idBytes), field(method, methodBytes), field(0, 2), field(base, baseBytes)];
      return [...head, field(extents.length, 2), ...listed];
    });
    iloc.fields = Buffer.concat([fields.subarray(0, 6), field(items.length, idBytes), ...entries]);
  }
  return { extents: extentsBy(0), move };
}

/** Takes the items that are not needed out of every box that names them. */
export function keepNeededItems(meta: Box, fileBytes: number): Contents {
  const ids = neededItems(meta);
  const [iinf, iref, grpl] = ['iinf', 'iref', 'grpl'].map((type) => findBox(meta.children, type));
  iinf!.children = iinf!.children.filter((entry) => ids.has(idOfEntry(entry)));
  iinf!.fields = Buffer.concat([iinf!.fields.subarray(0, 4), field(iinf!.children.length, iinf!.fields.length - 4)]);
  const references = readReferences(iref).filter(({ from, to }) => ids.has(from) && to.some((id) => ids.has(id)));
  if (iref) iref.children = references.map(({ box }) => box);
  const isOfKept = ({ fields }: Box): boolean => {
    const read = fieldReader(fields, 8);
    return repeat(read(4), () => read(4)).every((id) => ids.has(id));
  };
  if (grpl) grpl.children = grpl.children.filter(isOfKept);
  keepProperties(findBox(meta.children, 'iprp')!, ids);
  const contents = keepLocations(findBox(meta.children, 'iloc')!, findBox(meta.children, 'idat'), ids, fileBytes);
  const isEmpty = (box: Box): boolean =>
    box.type === 'idat' ? !box.fields.length : /iref|grpl/.test(box.type) && !box.children.length;
  meta.children = meta.children.filter((box) => box === findBox(meta.children, box.type) && !isEmpty(box));
  return contents;
}
