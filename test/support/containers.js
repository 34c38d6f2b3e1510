// Writers of the formats that sharp cannot write, from their published layouts.
import { crc32 } from 'node:zlib';

const words = (bytes, ...values) =>
  Buffer.concat(values.map((value) => Buffer.from(Int32Array.of(value).buffer, 0, bytes)));

/** A device-independent bitmap, bottom row first. `colorAt(x, y)` gives `[red, green, blue, alpha]`. */
function dib(width, height, bits, colorAt, statedHeight = height) {
  const stride = Math.ceil((width * bits) / 32) * 4;
  const rows = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [red, green, blue, alpha = 255] = colorAt(x, y);
      rows.set([blue, green, red, alpha].slice(0, bits / 8), (height - 1 - y) * stride + (x * bits) / 8);
    }
  }
  return Buffer.concat([
    words(4, 40, width, statedHeight),
    words(2, 1, bits),
    words(4, 0, rows.length, 0, 0, 0, 0),
    rows,
  ]);
}

export function bmp(width, height, colorAt, bits = 24) {
  const body = dib(width, height, bits, colorAt);
  return Buffer.concat([Buffer.from('BM'), words(4, 14 + body.length, 0, 54), body]);
}

/** Each entry is `{ side, png }`, or `{ side, bits, colorAt }` for an old-style bitmap. */
export function ico(entries) {
  const bodies = entries.map(
    ({ side, png, bits, colorAt }) =>
      png ?? Buffer.concat([dib(side, side, bits, colorAt, side * 2), Buffer.alloc(Math.ceil(side / 32) * 4 * side)]),
  );
  let offset = 6 + entries.length * 16;
  const directory = entries.map(({ side, bits = 32 }, i) => {
    const row = Buffer.concat([words(1, side, side, 0, 0), words(2, 1, bits), words(4, bodies[i].length, offset)]);
    offset += bodies[i].length;
    return row;
  });
  return Buffer.concat([words(2, 0, 1, entries.length), ...directory, ...bodies]);
}

const chunk = (type, data) => Buffer.concat([Buffer.from(type), words(4, data.length + 8).swap32(), data]);

export const icns = (chunks) =>
  chunk('icns', Buffer.concat(Object.entries(chunks).map(([type, data]) => chunk(type, data))));

/** One colour in ICNS's run-length coding, a plane for each value. */
export const icnsPlanes = (side, values) =>
  Buffer.from(values.flatMap((value) => Array.from({ length: (side * side) / 128 }, () => [0x80 + 125, value]).flat()));

/** Adds chunks, given as `{ type: bytes }`, after a PNG's header. */
export function withChunks(png, chunks) {
  const added = Object.entries(chunks).map(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return Buffer.concat([words(4, data.length).swap32(), body, words(4, crc32(body)).swap32()]);
  });
  return Buffer.concat([png.subarray(0, 33), ...added, png.subarray(33)]);
}

export const bigEndian = (...values) => words(4, ...values).swap32();
