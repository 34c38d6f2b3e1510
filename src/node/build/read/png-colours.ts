/** sRGB's own values, in hundred-thousandths, which many programs write beside ordinary pixels. */
const SRGB_GAMMA = 45_455;
const SRGB_CHROMATICITIES = [31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000];
const SRGB_CODE_POINTS = Buffer.from([1, 13, 0, 1]);
const TOLERANCE = 1000;
const AFTER_HEADER = 33;

/** Whole chunks by type, up to the pixels. */
function chunksOf(png: Buffer): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at + 12 <= png.length && !chunks.has('IDAT');) {
    const end = at + 12 + png.readUInt32BE(at);
    chunks.set(png.toString('latin1', at + 4, at + 8), png.subarray(at, end));
    at = end;
  }
  return chunks;
}

const holds = (chunk: Buffer | undefined, values: number[]): boolean =>
  !chunk || values.every((value, i) => Math.abs(chunk.readUInt32BE(8 + i * 4) - value) < TOLERANCE);

/**
 * The chunks that give a PNG's numbers another meaning than sharp sees, which reads only `iCCP`. Undefined where there
 * are none. In PNG's order of precedence: `cICP`, `iCCP`, `sRGB`, and then `cHRM` with `gAMA`.
 */
export function colourChunksOf(png: Buffer): Buffer | undefined {
  const chunks = chunksOf(png);
  const these = (...types: string[]): Buffer => Buffer.concat(types.flatMap((type) => chunks.get(type) ?? []));
  const codePoints = chunks.get('cICP')?.subarray(8, 12);
  if (codePoints && (chunks.has('iCCP') || !codePoints.equals(SRGB_CODE_POINTS))) {
    return these('cICP', 'mDCV', 'cLLI', 'iCCP');
  }
  if (codePoints || chunks.has('iCCP') || chunks.has('sRGB')) return undefined;
  const isSrgb = holds(chunks.get('gAMA'), [SRGB_GAMMA]) && holds(chunks.get('cHRM'), SRGB_CHROMATICITIES);
  return isSrgb ? undefined : these('gAMA', 'cHRM');
}

/** A PNG that sharp made of the unconverted numbers, given their meaning back. Each browser then reads it as it does the source. */
export const withColourChunks = (png: Buffer, chunks: Buffer | undefined): Buffer =>
  chunks ? Buffer.concat([png.subarray(0, AFTER_HEADER), chunks, png.subarray(AFTER_HEADER)]) : png;
