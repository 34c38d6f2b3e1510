// For each format: sample files, and every place in which it lets a file hold text. A place is `(file, text) => file`.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { noise, writeFiles } from './files.js';

export const libavif = { skip: !process.env.CI && spawnSync('avifenc').error && 'libavif-bin is not installed' };

const bytesOf = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
const number = (value, length = 4) => Buffer.from(value.toString(16).padStart(length * 2, '0'), 'hex');
const insert = (file, at, part) => bytesOf(file.subarray(0, at), part, file.subarray(at));
const appended = (file, text) => bytesOf(file, text);
const each = (names, place) => Object.fromEntries(names.map((name) => [name, place(name)]));

/** EXIF with this text as the camera's make. */
export const exif = (text, orientation = 1) =>
  bytesOf(
    'MM\0*\0\0\0\x08\0\x02',
    ...['\x01\x0f\0\x02', number(text.length + 1), number(38)],
    ...['\x01\x12\0\x03', number(1), number(orientation, 2), '\0\0'],
    `\0\0\0\0${text}\0`,
  );

function frames(width) {
  const pixels = Buffer.alloc(width * 40 * 3).map((_, i) => (i * 7) % 251);
  return sharp(pixels, { raw: { width, height: 40, channels: 3, pageHeight: 20 } });
}

export const segment = (marker, ...data) => bytesOf([255, marker], number(bytesOf(...data).length + 2, 2), ...data);
const inJpeg = (marker, name) => (file, text) => insert(file, 2, segment(marker, name, text));

const JPEG = {
  samples: (width) => [
    noise(width, 20).jpeg(),
    noise(width, 20).jpeg({ progressive: true }),
    noise(width, 20).withIccProfile('p3').jpeg(),
  ],
  places: {
    ...each([...Array(16).keys()], (n) => inJpeg(0xe0 + n, 'Maker\0')),
    exif: (file, text) => insert(file, 2, segment(0xe1, 'Exif\0\0', exif(text))),
    xmp: inJpeg(0xe1, 'http://ns.adobe.com/xap/1.0/\0'),
    comment: inJpeg(0xfe, ''),
    thumbnail: inJpeg(0xe0, 'JFIF\0\x01\x01\0\0\x01\0\x01\x02\x02'),
    'after Adobe’s fields': inJpeg(0xee, 'Adobe\0\x64\0\0\0\0\x01'),
    'after a scan': (file, text) => insert(file, file.indexOf('\xff\xd9', 0, 'latin1'), segment(0xfe, text)),
    appended,
  },
};

const pngChunk = (type, data) => bytesOf(number(data.length), type, data, number(crc32(bytesOf(type, data))));
const inPng = (type, data, last) => (file, text) =>
  insert(file, last ? file.indexOf('IEND') - 4 : 33, pngChunk(type, data(text)));

const PNG = {
  samples: (width) => [
    noise(width, 20).png(),
    noise(width, 20).ensureAlpha(0.5).png({ palette: true }),
    noise(width, 20).withIccProfile('p3').png(),
  ],
  places: {
    ...each(['tEXt', 'iTXt', 'caBX', 'prVt'], (type) => inPng(type, (text) => `Location\0\0\0\0\0${text}`)),
    eXIf: inPng('eXIf', exif),
    'after the pixels': inPng('tEXt', (text) => `Title\0${text}`, true),
    'the profile’s name'(file, text) {
      const at = file.indexOf('iCCP') - 4;
      const end = at < 0 ? 0 : at + 12 + file.readUInt32BE(at);
      const named = end && pngChunk('iCCP', bytesOf(text, file.subarray(at + 8, end - 4)));
      return named ? bytesOf(file.subarray(0, at), named, file.subarray(end)) : appended(file, text);
    },
    appended,
  },
};

const riffChunk = (type, data) => bytesOf(type, number(data.length).reverse(), data, data.length % 2 ? '\0' : '');

/** Adds a chunk at the end of the one that starts at `at`, and so of the file, which is the chunk at 0. */
function inRiff(file, at, chunk) {
  const result = insert(file, at + 8 + file.readUInt32LE(at + 4), chunk);
  for (const start of new Set([0, at])) result.writeUInt32LE(file.readUInt32LE(start + 4) + chunk.length, start + 4);
  return result;
}

const WEBP = {
  samples: (width) => [
    noise(width, 20).ensureAlpha(0.5).webp(),
    noise(width, 20).withIccProfile('p3').webp({ lossless: true }),
    frames(width).webp({ loop: 3, delay: [70, 90] }),
  ],
  places: {
    ...each(['XMP ', 'C2PA', 'PSAI'], (type) => (file, text) => inRiff(file, 0, riffChunk(type, text))),
    EXIF: (file, text) => inRiff(file, 0, riffChunk('EXIF', exif(text))),
    'in a frame': (file, text) => inRiff(file, Math.max(0, file.indexOf('ANMF')), riffChunk('NOTE', text)),
    appended,
  },
};

const inGif = (start) => (file, text) =>
  insert(file, 13 + (file[10] & 128 ? 6 << (file[10] & 7) : 0), bytesOf('!', start, [text.length], text, '\0'));

const GIF = {
  samples: (width) => [noise(width, 20).gif(), frames(width).gif({ loop: 3, delay: [70, 90] })],
  places: {
    comment: inGif('\xfe'),
    xmp: inGif('\xff\x0bXMP DataXMP'),
    'another application': inGif('\xff\x0bC2PA_GIF\x01\0\0'),
    text: inGif('\x01\x0c' + '\0'.repeat(12)),
    appended,
  },
};

const box = (type, ...data) => bytesOf(number(bytesOf(...data).length + 8), type, ...data);

/** Adds a box at the end of the last of `path` in a file from avifenc, and moves the places of all that follows. */
const inAvif = (path, type) => (file, text) => {
  const starts = path.map((name) => file.indexOf(name) - 4);
  if (starts.includes(-5)) return bytesOf(file, box(type, text));
  const added = box(type, text);
  const result = Buffer.from(file);
  const grow = (at) => result.writeUInt32BE(result.readUInt32BE(at) + added.length, at);
  const iloc = file.indexOf('iloc');
  for (let i = 0; i < file.readUInt16BE(iloc + 10); i++) grow(iloc + 18 + i * 14);
  const header = file.toString('latin1', 0, file.indexOf('mdat'));
  for (const { index } of header.matchAll(/stco/g)) grow(index + 12);
  starts.forEach(grow);
  return insert(result, starts.at(-1) + file.readUInt32BE(starts.at(-1)), added);
};

export async function avifenc(flags, pictures, text) {
  const inputs = Object.fromEntries(pictures.map((picture, i) => [`${i}.png`, picture.png().toBuffer()]));
  const folder = await writeFiles({ ...inputs, exif: exif(text), xmp: text });
  const more = ['--speed', '10', '--exif', 'exif', '--xmp', 'xmp'];
  execFileSync('avifenc', [...more, ...flags, ...Object.keys(inputs), 'out.avif'], { cwd: folder, stdio: 'ignore' });
  return readFileSync(join(folder, 'out.avif'));
}

/** What libavif makes of a file in its strict mode: its first frame, and all that it says of the others and of colour. */
export async function avifdec(file) {
  const folder = await writeFiles({ 'a.avif': file });
  const run = (...args) => execFileSync('avifdec', args, { cwd: folder, encoding: 'utf8' });
  const facts = run('--info', 'a.avif').replace(/.*(XMP|Exif) Metadata.*/g, '');
  run('a.avif', 'a.png');
  return { facts, pixels: await sharp(join(folder, 'a.png')).raw().toBuffer() };
}

const AVIF = {
  samples: (width, text) => [
    avifenc([], [noise(width, 20).ensureAlpha(0.5)], text),
    avifenc(['--cicp', '12/13/6', '--irot', '1'], [noise(width, 20)], text),
    avifenc(['--grid', '2x1'], [noise(128, 64)], text),
    avifenc([], [noise(width, 20, 1), noise(width, 20, 2)], text),
    avifenc([], [noise(width, 20, 1).ensureAlpha(0.5), noise(width, 20, 2).ensureAlpha(0.5)], text),
  ],
  places: {
    ...each(['free', 'mpvd', 'jumb'], (type) => (file, text) => bytesOf(file, box(type, text))),
    'in meta': inAvif(['meta'], 'xml '),
    'a property': inAvif(['meta', 'iprp', 'ipco'], 'udes'),
    'in the movie': inAvif(['moov'], 'free'),
    'in a track': inAvif(['moov', 'trak'], 'free'),
    names: (file, text) =>
      bytesOf(
        file.toString('latin1').replace(/libavif|AOM Coding|Color/g, (name) => text.padEnd(10).slice(0, name.length)),
      ),
  },
};

export const FORMATS = { jpg: JPEG, png: PNG, webp: WEBP, gif: GIF, avif: AVIF };
