const ENTRY_BYTES = 12;

/** A reader of whole numbers in a TIFF structure's byte order, which EXIF and MPF both are. Past the end it gives 0. */
export const numberReader =
  (tiff: Buffer) =>
  (at: number, length: number): number =>
    at + length > tiff.length ? 0 : tiff[tiff[0] === 0x49 ? 'readUIntLE' : 'readUIntBE'](at, length);

/**
 * Where a tag's entry is in the first directory. Browsers read no further, where an EXIF library gives up if any other part
 * is damaged.
 */
export function findTag(tiff: Buffer, tag: number): number | undefined {
  const read = numberReader(tiff);
  const directory = read(4, 4);
  for (let i = 0, at = directory + 2; i < read(directory, 2); i++, at += ENTRY_BYTES) {
    if (read(at, 2) === tag) return at;
  }
  return undefined;
}
