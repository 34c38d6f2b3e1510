import assert from 'node:assert/strict';
import { adoptSite } from 'mri-img/server';
import sharp from 'sharp';
import { noise, png, tempFolder } from './files.js';

export const COLORS = { red: [200, 30, 30], green: [30, 170, 60], blue: [30, 60, 200] };

/** Heavy as a JPEG and quick to encode, with one colour in its middle. */
export async function photo(color, width = 640, height = 427) {
  const middle = await png(width >> 1, height >> 1, `rgb(${COLORS[color]})`);
  return sharp(await noise(24, 16).normalise().png().toBuffer())
    .resize(width, height, { fit: 'fill' })
    .composite([{ input: middle }])
    .jpeg({ quality: 100, chromaSubsampling: '4:4:4' })
    .toBuffer();
}

export const PHOTOS = { 'red.jpg': photo('red'), 'green.jpg': photo('green', 400, 400) };

export const colorName = (pixel) =>
  Object.keys(COLORS).find((name) => COLORS[name].every((value, i) => Math.abs(value - pixel[i]) < 12)) ?? `${pixel}`;

const cache = tempFolder();

export async function adopt(root, options) {
  const result = await adoptSite(root, { quality: 80, cache, ...options });
  assert.deepEqual(result.errors, []);
  return result;
}

/** Writes a page and the photographs into a test server's folder, adopts it, and returns the page's URL. */
export async function adoptedPage(site, body, { head = '', files, name, ...options } = {}) {
  await site.write({ ...PHOTOS, ...files });
  const url = await site.page(body, { head, name });
  await adopt(site.root, options);
  return url;
}

/** Each image request as a short word: an original's name, or a variant's width. */
export const fetched = (site) =>
  site.imageRequests.map(({ path }) => Number(/mri-site\/\w+\.(\d+)\./.exec(path)?.[1]) || path.slice(1));
