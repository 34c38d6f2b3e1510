// Where a build's small files lie in its packs.
import { memo } from '../helpers/memo.js';
import { artworkIn, type BuiltDocument } from './built-form.js';
import type { Variant } from './manifest.js';

export const PROBE_FILE = 'ranges.bin';
/** Part of the format: a new pack starts where the next file would pass this offset. */
export const PACK_BYTES = 1_048_576;

type PackPlace = [width: number, index: number, offset: number];

/**
 * Offsets are not stored. The build and the reader both lay each small file out once, in row order. Each width has packs
 * of its own, so a reader may lay out `only` the one that it needs.
 */
export function layOutPacks({ rows, shapes }: BuiltDocument, only?: number): Map<string, PackPlace> {
  const places = new Map<string, PackPlace>();
  const ends = new Map<number, { index: number; offset: number }>();
  for (const artwork of artworkIn(rows)) {
    const files = shapes[artwork[0]]![3];
    artwork[1].split(' ').forEach((hash, i) => {
      const bytes = artwork[2][i];
      if (!bytes) return;
      const width = files[i]![0];
      if (width !== (only ?? width) || places.has(hash)) return;
      const end = memo(ends, width, () => ({ index: 0, offset: 0 }));
      if (end.offset + bytes > PACK_BYTES) Object.assign(end, { index: end.index + 1, offset: 0 });
      places.set(hash, [width, end.index, end.offset]);
      end.offset += bytes;
    });
  }
  return places;
}

/** Laying the packs out takes a pass over every row, which a visit that is served from storage never needs. */
const layouts = /* @__PURE__ */ new WeakMap<BuiltDocument, Map<number, Map<string, PackPlace>>>();

/** Undefined for a file that is in no pack. */
export function packOf(variant: Variant): Variant['pack'] {
  const document = variant.listedIn as BuiltDocument | undefined;
  if (!document || !variant.bytes) return variant.pack;
  const width = variant.width < Infinity ? variant.width : 0;
  const [, files, hash] = /(.*\/)([^.]*)/.exec(variant.url)!;
  const byWidth = memo(layouts, document, () => new Map<number, Map<string, PackPlace>>());
  const place = memo(byWidth, width, () => layOutPacks(document, width)).get(hash!);
  const name = place && document.packs?.[place[0]]?.[place[1]];
  return name ? { url: `${files}${name}.pack`, offset: place[2] } : undefined;
}
