import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** `npm run test:package` packs it. */
export const TARBALL = `${ROOT}mri-img-${JSON.parse(readFileSync(ROOT + 'package.json')).version}.tgz`;
export const ICONS = join(ROOT, 'node_modules/cryptocurrency-icons');
export const LUCIDE = join(ROOT, 'node_modules/lucide-static/icons');

let scratch;

/** A new folder, removed when the process ends. */
export function tempFolder() {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'mri-test-'));
    process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, 'f'));
}

/** Writes `{ path: contents }`, where the contents may be promised. */
export async function writeFiles(files, folder = tempFolder()) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), await contents);
  }
  return folder;
}

export const listFiles = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();

export const snapshot = (folder) =>
  Object.fromEntries(listFiles(folder).map((path) => [path, readFileSync(join(folder, path), 'base64')]));

export const solid = (width, height = width, background = '#3366cc') =>
  sharp({ create: { width, height, channels: 3, background } });

/** Opaque and hard to compress, like a photograph. The same each time. */
export function noise(width, height, seed = 1) {
  const data = Buffer.alloc(width * height * 3).map(() => (seed = (seed * 48271) % 2147483647) >> 8);
  return sharp(data, { raw: { width, height, channels: 3 } }).blur(1);
}

export const png = (...args) =>
  solid(...args)
    .png()
    .toBuffer();

export const svg = (side, fill = '#3366cc') =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${side} ${side}"><rect width="${side}" height="${side}" fill="${fill}"/></svg>`;

/** A reader of an encoded image's RGB values. */
export async function pixelsOf(image) {
  const { data, info } = await sharp(image)
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => (Math.floor(y) * info.width + Math.floor(x)) * 4;
  return (x, y) => [...data.subarray(at(x, y), at(x, y) + 3)];
}

/** Build options for tests that are not about encoding. AVIF and the search for a quality take twenty times as long. */
export const QUICKLY = { avif: false, quality: 80 };
