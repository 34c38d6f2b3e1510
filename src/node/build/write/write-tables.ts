import { memo } from '../../../core/helpers/memo.js';
import type { BuiltTable } from '../../../core/manifest/built-form.js';
import { PACK_BYTES } from '../../../core/manifest/packs.js';
import { readSvg } from '../../../core/shapes/read-svg.js';
import { writeChildren, writeHead } from '../../../core/shapes/write-shapes.js';
import { digestOf } from '../../store/digest.js';
import type { BuiltImage } from '../make/build-image.js';
import { HASH_LENGTH, MAX_SMALL_BYTES, type FileStore } from './file-store.js';

/** A smaller set's manifest is light as it is, and stays in the form that earlier scripts read. */
const MIN_SET = 256;
/** Each table costs a file. */
const MIN_TABLE = 16;
/** The icons that share a version, at most. A visitor who has them fetches them all again when one changes. */
const MAX_RUN = 64;

export interface Geometry {
  /** The `<svg>` tag, which a set's icons share. */
  readonly head: string;
  readonly body: string;
}

export type Geometries = ReadonlyMap<BuiltImage, Geometry>;

function geometryOf(image: BuiltImage, store: FileStore): Geometry | undefined {
  const { name, files, fallback, appearances, isOldName } = image;
  // The file under the logical name serves as the variant.
  const isLoneVector = files.length === 1 && name.endsWith('.svg') && fallback.format === 'svg';
  if (!isLoneVector || appearances || isOldName || fallback.bytes > MAX_SMALL_BYTES) return undefined;
  const root = readSvg(store.read(fallback).toString());
  const body = root && writeChildren(root);
  return body ? { head: writeHead(root), body } : undefined;
}

/** The icons that are nothing but shapes, if they are many. */
export function geometriesOf(images: readonly BuiltImage[], store: FileStore): Geometries {
  const all = images.flatMap((image) => {
    const geometry = geometryOf(image, store);
    return geometry ? [[image, geometry] as const] : [];
  });
  return new Map(all.length < MIN_SET ? [] : all);
}

/** Groups the icons that can share a table. Each group fits in one pack. */
export function groupTables(images: readonly BuiltImage[], geometries: Geometries): BuiltImage[][] {
  const groups: BuiltImage[][] = [];
  const latest = new Map<string, { members: BuiltImage[]; bytes: number }>();
  for (const image of images) {
    const geometry = geometries.get(image);
    if (!geometry) continue;
    const key = JSON.stringify([geometry.head, image.base, image.monochrome]);
    if ((latest.get(key)?.bytes ?? 0) + geometry.body.length > PACK_BYTES) latest.delete(key);
    const group = memo(latest, key, () => ({ members: [], bytes: 0 }));
    if (!group.members.length) groups.push(group.members);
    group.members.push(image);
    group.bytes += geometry.body.length;
  }
  return groups.filter(({ length }) => length >= MIN_TABLE);
}

/** A run ends at a name that hashes low, so that adding an icon changes its own run and seldom the next. */
function versionsOf(members: readonly BuiltImage[], geometries: Geometries): BuiltTable['versions'] {
  const runs: Geometry[][] = [[]];
  for (const image of members) {
    const { length } = runs.at(-1)!;
    if (length >= MAX_RUN || (length && digestOf(image.name) < '1')) runs.push([]);
    runs.at(-1)!.push(geometries.get(image)!);
  }
  return runs.map((run) => [run.length, digestOf(JSON.stringify(run)).slice(0, HASH_LENGTH)]);
}

/** An earlier script takes the pack's hash for the version of the files under the logical names, so it covers their head too. */
export function writeTable(members: readonly BuiltImage[], geometries: Geometries, store: FileStore): BuiltTable {
  const [first] = members as [BuiltImage];
  const { head } = geometries.get(first)!;
  const bodies = members.map((image) => geometries.get(image)!.body);
  const pack = store.put(Buffer.from(bodies.join('') + head), { width: 0, height: 0, format: 'pack' });
  return {
    width: first.base.width,
    height: first.base.height,
    ...(first.monochrome && { monochrome: 1 }),
    head,
    pack: store.hashOf(pack),
    names: members.map(({ name }) => name),
    bytes: bodies.map(({ length }) => length),
    versions: versionsOf(members, geometries),
  };
}
