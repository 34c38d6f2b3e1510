// Files with faults that browsers pass over, as cameras, apps and broken uploads write them.
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { photo } from './adopted.js';

const jpeg = await photo('red', 300, 200);
const [png, gif, webp] = await Promise.all(['png', 'gif', 'webp'].map((to) => sharp(jpeg).toFormat(to).toBuffer()));

const insert = (bytes, at, ...more) => Buffer.concat([bytes.subarray(0, at), Buffer.from(more), bytes.subarray(at)]);
const changed = (bytes, at, value) => Buffer.from(bytes).fill(value, at, at + 1);
const markerAt = (code) => jpeg.indexOf(Buffer.from([0xff, code]));

function chunk(type, text, error = 0) {
  const bytes = Buffer.from(`\0\0\0\0${type}${text}\0\0\0\0`, 'latin1');
  bytes.writeUInt32BE(text.length);
  bytes.writeUInt32BE((crc32(bytes.subarray(4, -4)) ^ error) >>> 0, bytes.length - 4);
  return bytes;
}

async function turnedAnimation() {
  const frames = sharp([png, await photo('red', 300, 200).then((bytes) => sharp(bytes).flop().toBuffer())], {
    join: { animated: true },
  });
  return frames.withMetadata({ orientation: 6 }).webp().toBuffer();
}

async function bmp() {
  const pixels = (await sharp(jpeg).flop().raw().toBuffer()).reverse();
  const head = Buffer.alloc(54, 0);
  head.write('BM');
  for (const [at, value] of [
    [2, 54 + pixels.length],
    [10, 54],
    [14, 40],
    [18, 300],
    [22, 200],
    [26, 0x180001],
  ]) {
    head.writeUInt32LE(value, at);
  }
  return Buffer.concat([head, pixels]);
}

/** Each is 300×200, and red in its middle. */
export const ODD_FILES = {
  'zeros-between-segments.jpg': insert(jpeg, markerAt(0xc0), 0, 0),
  'bytes-before-scan.jpg': insert(jpeg, markerAt(0xda), 1, 2, 3),
  'bytes-before-end.jpg': insert(jpeg, jpeg.length - 2, ...Array(20).fill(7)),
  'odd-scan-header.jpg': changed(jpeg, markerAt(0xda) + 12, 0),
  'no-end-mark.jpg': jpeg.subarray(0, -2),
  'jfif-2.jpg': insert(jpeg, 2, 0xff, 0xe0, 0, 16, ...Buffer.from('JFIF\0'), 2, 1, 0, 0, 1, 0, 1, 0, 0),
  'bad-exif.jpg': insert(jpeg, 2, 0xff, 0xe1, 0, 12, ...Buffer.from('Exif\0\0junk')),
  'bad-profile.jpg': insert(jpeg, 2, 0xff, 0xe2, 0, 20, ...Buffer.from('ICC_PROFILE\0\x01\x01junk')),
  'bad-checksum-in-text.png': insert(png, 33, ...chunk('tEXt', 'Title\0a', 1)),
  'bad-profile.png': insert(png, 33, ...chunk('iCCP', 'a\0\0junk')),
  'no-end-chunk.png': png.subarray(0, -12),
  'bytes-after-end.png': Buffer.concat([png, jpeg]),
  'no-end-mark.gif': gif.subarray(0, -1),
  'bytes-after-end.webp': Buffer.concat([webp, Buffer.alloc(9)]),
  'turned-animation.webp': await turnedAnimation(),
  'png-by-another-name.jpg': png,
  'bitmap.bmp': await bmp(),
};
