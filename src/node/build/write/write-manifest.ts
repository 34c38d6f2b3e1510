import { gzipSync } from 'node:zlib';
import {
  FILES_FOLDER,
  MANIFEST_FILE,
  type BuiltArtwork,
  type BuiltDocument,
  type BuiltExtras,
  type BuiltRow,
  type BuiltShape,
} from '../../../core/manifest/built-form.js';
import { layOutPacks, PROBE_FILE } from '../../../core/manifest/packs.js';
import { memo } from '../../../core/helpers/memo.js';
import { digestOf } from '../../store/digest.js';
import { allFilesOf, type BuiltImage } from '../make/build-image.js';
import type { Settled } from '../options.js';
import { MAX_SMALL_BYTES, type FileStore, type Stored } from './file-store.js';
import { writeIconGroups } from './write-icon-groups.js';
import { geometriesOf, groupTables, writeTable, type Geometries } from './write-tables.js';

/** Up to here one file, of at most 80 KB gzipped, costs less than the round trip that shards add. */
const MAX_UNSHARDED_FILES = 8192;
/** Vectors are so light that their manifest would be most of a first visit. This is gzipped. */
const MAX_UNSHARDED_VECTOR_BYTES = 24_000;
/** A shard of this many variants gzips to under 2 KB. */
const SHARD_FILES = { least: 96, most: 160 };
const MIN_PACKED_FILES = 4;

/** A shard ends at a name that hashes low, so that adding an image changes its own shard and seldom the next. */
function toShards(images: readonly BuiltImage[]): BuiltImage[][] {
  const shards: BuiltImage[][] = [[]];
  let files = 0;
  for (const image of images) {
    if (files >= SHARD_FILES.most || (files >= SHARD_FILES.least && digestOf(image.name) < '5')) {
      shards.push([]);
      files = 0;
    }
    shards.at(-1)!.push(image);
    files += allFilesOf(image).length;
  }
  return shards;
}

interface Draft {
  /** About how many bytes it is, gzipped. */
  weigh(): number;
  /** Stores its packs, and gives the document. */
  write(withPacks: boolean): BuiltDocument;
}

function writePacks(document: BuiltDocument, files: Map<string, Stored>, store: FileStore): void {
  const widths = new Map<number, Stored[][]>();
  for (const [hash, [width, index]] of layOutPacks(document)) {
    (memo(widths, width, () => [])[index] ??= []).push(files.get(hash)!);
  }
  for (const [width, packs] of widths) {
    if (packs[0]!.length < MIN_PACKED_FILES) continue;
    const put = (members: Stored[]): Stored =>
      store.put(Buffer.concat(members.map((file) => store.read(file))), { width: 0, height: 0, format: 'pack' });
    (document.packs ??= {})[width] = packs.map((members) => store.hashOf(put(members)));
  }
}

function toDocument(all: readonly BuiltImage[], geometries: Geometries, store: FileStore): Draft {
  const groups = groupTables(all, geometries);
  const inTables = new Set(groups.flat());
  const images = all.filter((image) => !inTables.has(image));
  const shapes = new Map<string, number>();
  const files = new Map<string, Stored>();
  const toArtwork = (image: BuiltImage): BuiltArtwork => {
    const shape: BuiltShape = [
      image.base.width,
      image.base.height,
      image.resized ? 1 : 0,
      image.files.map(({ width, height, format, drawnFor }) =>
        drawnFor ? [width, height, format, drawnFor] : [width, height, format],
      ),
    ];
    for (const file of image.files) files.set(store.hashOf(file), file);
    const bytes = image.resized ? [] : image.files.map((file) => (file.bytes <= MAX_SMALL_BYTES ? file.bytes : 0));
    const artwork: BuiltArtwork = [
      memo(shapes, JSON.stringify(shape), () => shapes.size),
      image.files.map((file) => store.hashOf(file)).join(' '),
      bytes,
    ];
    if (image.placeholder) artwork[3] = image.placeholder;
    return artwork;
  };
  const rows = images.map((image): BuiltRow => {
    const row: BuiltRow = [image.name, ...toArtwork(image)];
    const extras: BuiltExtras = {};
    if (image.monochrome) extras.monochrome = 1;
    if (image.isInline) extras.inline = 1;
    if (image.pyramid) extras.tiles = [store.hashOf(image.pyramid.descriptor), image.pyramid.facts];
    for (const [name, other] of image.appearances ?? []) (extras.appearances ??= {})[name] = toArtwork(other);
    if (Object.keys(extras).length) row.splice(4, 1, row[4] ?? '', extras);
    return row;
  });
  const document: BuiltDocument = {
    version: 1,
    shapes: [...shapes.keys()].map((shape) => JSON.parse(shape) as BuiltShape),
    rows,
  };
  return {
    // A table's names are nearly all of its weight.
    weigh: () =>
      gzipSync(JSON.stringify([document, [...inTables].map(({ name }) => name)])).length + inTables.size * 1.5,
    write(withPacks) {
      for (const file of images.flatMap(allFilesOf)) if (file.bytes) store.keep(file);
      if (withPacks) writePacks(document, files, store);
      const tables = groups.map((members) => writeTable(members, geometries, store));
      return tables.length ? { ...document, version: 2, tables } : document;
    },
  };
}

/** Returns the document that lists them. */
function writeShards(
  documents: readonly BuiltDocument[],
  parts: readonly BuiltImage[][],
  store: FileStore,
): BuiltDocument {
  const shards = documents.map((document, i): [string, string] => {
    const file = store.put(Buffer.from(JSON.stringify(document)), { width: 0, height: 0, format: 'json' });
    return [parts[i]![0]!.name, store.hashOf(file)];
  });
  return { version: documents.some(({ tables }) => tables) ? 2 : 1, shapes: [], rows: [], shards };
}

/** Writes the packs and shards. The returned function puts the manifest itself in place, in one step. */
export function prepareManifest(
  images: readonly BuiltImage[],
  store: FileStore,
  { packs, fallbacks, prefix }: Pick<Settled, 'packs' | 'fallbacks' | 'prefix'>,
): () => void {
  const geometries = geometriesOf(packs && fallbacks && !prefix ? images : [], store);
  const files = images.flatMap(allFilesOf);
  // A named icon needs no row, so its page should not have to fetch them.
  const whole = prefix || files.length > MAX_UNSHARDED_FILES ? undefined : toDocument(images, geometries, store);
  const isOfVectors = files.filter(({ width }) => !width).length > files.length / 2;
  const parts = !whole || (isOfVectors && whole.weigh() > MAX_UNSHARDED_VECTOR_BYTES) ? toShards(images) : undefined;
  const drafts = parts?.map((part) => toDocument(part, geometries, store)) ?? [whole!];
  const documents = drafts.map((draft) => draft.write(packs));
  const root = parts ? writeShards(documents, parts, store) : documents[0]!;
  if (prefix) root.icons = writeIconGroups(prefix, parts!, store);
  const hasPacks = documents.some((each) => each.packs ?? each.tables);
  if (hasPacks && store.output.write(FILES_FOLDER + PROBE_FILE, '.'.repeat(256))) store.written++;
  return () => store.output.write(MANIFEST_FILE, JSON.stringify(root));
}
