import { join } from 'node:path';
import {
  layOutPacks,
  MANIFEST_FILE,
  PROBE_FILE,
  type BuiltArtwork,
  type BuiltDocument,
  type BuiltExtras,
  type BuiltRow,
  type BuiltShape,
} from '../../core/manifest/built-form.js';
import { memo } from '../../core/helpers/memo.js';
import { digestOf } from '../digest.js';
import { allFilesOf, type BuiltImage } from '../encode/build-image.js';
import { MAX_SMALL_BYTES, writeIfChanged, type FileStore, type Stored } from './file-store.js';

/** Up to here one file, of at most 80 KB gzipped, costs less than the round trip that shards add. */
const MAX_UNSHARDED_FILES = 8192;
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

function toDocument(images: readonly BuiltImage[], store: FileStore, withPacks: boolean): BuiltDocument {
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
  if (withPacks) writePacks(document, files, store);
  return document;
}

/** Returns the document that lists them. */
function writeShards(documents: readonly BuiltDocument[], store: FileStore): BuiltDocument {
  const shards = documents.map((document): [string, string] => {
    const file = store.put(Buffer.from(JSON.stringify(document)), { width: 0, height: 0, format: 'json' });
    return [document.rows[0]![0], store.hashOf(file)];
  });
  return { version: 1, shapes: [], rows: [], shards };
}

/** Writes the packs and shards. The returned function puts the manifest itself in place, in one step. */
export function prepareManifest(
  images: readonly BuiltImage[],
  out: string,
  store: FileStore,
  withPacks: boolean,
): () => void {
  const isSharded = images.reduce((sum, image) => sum + allFilesOf(image).length, 0) > MAX_UNSHARDED_FILES;
  const documents = (isSharded ? toShards(images) : [images]).map((part) => toDocument(part, store, withPacks));
  const root = isSharded ? writeShards(documents, store) : documents[0]!;
  if (documents.some(({ packs }) => packs)) writeIfChanged(store.folder + PROBE_FILE, '.'.repeat(256));
  return () => writeIfChanged(join(out, MANIFEST_FILE), JSON.stringify(root));
}
