import type { Size } from '../../core/helpers/size.js';
import { field, fieldReader, findBox, gather, readBoxes, writeBox, type Box, type Extent } from './avif-boxes.js';
import { keepNeededItems, type Contents } from './avif-items.js';

const samplesOf = (trak: Box): Box[] => findBox(trak.children, 'mdia', 'minf', 'stbl')?.children ?? [];

/** A track's frames lie in chunks. One table has the chunks' places, one their numbers of frames, and one the frames' lengths. */
function framesOf(trak: Box): Contents {
  const [stsc, stsz, stco, co64] = ['stsc', 'stsz', 'stco', 'co64'].map((type) => findBox(samplesOf(trak), type));
  const [table, offsetBytes] = stco ? [stco, 4] : [co64!, 8];
  const [nextOffset, nextSize] = [fieldReader(table.fields, 4), fieldReader(stsz!.fields, 4)];
  const [chunks, commonSize] = [nextOffset(4), nextSize(4), nextSize(4)];
  const extents: Extent[] = [];
  for (let run = 8, frames = 0; extents.length < chunks;) {
    if (run < stsc!.fields.length && stsc!.fields.readUInt32BE(run) === extents.length + 1) {
      frames = stsc!.fields.readUInt32BE(run + 4);
      run += 12;
    }
    let length = commonSize * frames;
    for (let i = 0; i < frames && !commonSize; i++) length += nextSize(4);
    extents.push({ start: nextOffset(offsetBytes), length });
  }
  return {
    extents,
    move(placeOf) {
      table.fields = Buffer.concat([
        table.fields.subarray(0, 8),
        ...extents.map((each) => field(placeOf(each), offsetBytes)),
      ]);
    },
  };
}

/** An animation's colours and its alpha. Sound, video in other formats and tracks of metadata are not among them. */
function neededTracks(moov: Box): Box[] {
  const inAv1 = moov.children.filter((trak) => findBox(samplesOf(trak), 'stsd', 'av01'));
  const isAuxiliary = (trak: Box): boolean => !!findBox(trak.children, 'tref', 'auxl');
  const isAlpha = (trak: Box): boolean =>
    isAuxiliary(trak) && /alpha/.test(findBox(samplesOf(trak), 'stsd', 'av01', 'auxi')?.fields.toString() ?? 'alpha');
  return [inAv1.find((trak) => !isAuxiliary(trak)), inAv1.find(isAlpha)].filter((trak) => !!trak);
}

/** The size of an animated AVIF, which sharp does not open. */
export function sizeOfSequence(bytes: Buffer): Size {
  const moov = findBox(readBoxes(bytes), 'moov');
  const [trak] = moov ? neededTracks(moov) : [];
  if (!trak) throw new Error('the animated AVIF has no frames');
  const read = fieldReader(findBox(samplesOf(trak), 'stsd', 'av01')!.fields, 24);
  return { width: read(2), height: read(2) };
}

/** Its boxes give each other's places, so the file is laid out anew. */
function layOut(bytes: Buffer): Buffer {
  const boxes = readBoxes(bytes);
  const [ftyp, meta] = [findBox(boxes, 'ftyp')!, findBox(boxes, 'meta')];
  // Browsers show the still of a file that calls itself one, so its tracks are a motion photo's video.
  const moov = ftyp.fields.toString('latin1', 0, 4) === 'avif' ? undefined : findBox(boxes, 'moov');
  if (moov) moov.children = [findBox(moov.children, 'mvhd')!, ...neededTracks(moov)];
  else {
    ftyp.fields = Buffer.from(
      ftyp.fields.toString('latin1').replace(/[^]{4}/g, (brand) => (/avis|msf1/.test(brand) ? '' : brand)),
      'latin1',
    );
  }

  const hasItems = meta && findBox(meta.children, 'pitm');
  const contents = [
    ...(hasItems ? [keepNeededItems(meta, bytes.length)] : []),
    ...(moov?.children.slice(1) ?? []).map(framesOf),
  ];
  const { data, places } = gather(
    bytes,
    contents.flatMap(({ extents }) => extents),
  );
  function header(dataStart: number): Buffer {
    for (const { move } of contents) move((extent) => dataStart + places.get(extent)!);
    return Buffer.concat([ftyp, hasItems && meta, moov].filter((box) => !!box).map(writeBox));
  }
  return Buffer.concat([header(header(0).length + 8), writeBox({ type: 'mdat', fields: data, children: [] })]);
}

export function stripAvif(bytes: Buffer): Buffer {
  try {
    return layOut(bytes);
  } catch (cause) {
    throw new Error('the AVIF is cut short, or lacks a part that it needs', { cause });
  }
}
