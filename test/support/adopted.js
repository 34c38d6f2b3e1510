import assert from 'node:assert/strict';
import { adoptSite } from 'mri-img/server';
import sharp from 'sharp';
import { colorsOnScreen } from './e2e.js';
import { noise, png, tempFolder } from './files.js';
import { eventually } from './until.js';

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

/** As far as a lossy file keeps it. */
export const isSameColor = (a, b) => a.length > 0 && a.every((value, i) => Math.abs(value - b?.[i]) < 12);

export const colorName = (pixel) => Object.keys(COLORS).find((name) => isSameColor(COLORS[name], pixel)) ?? `${pixel}`;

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

/** Page code is told of the original, so this asks through another window. Each is a variant's width, or an original's name. */
const shownFiles = (tab) =>
  tab.evaluate(() => {
    const frame = document.head.appendChild(document.createElement('iframe'));
    const { currentSrc, complete } = Object.getOwnPropertyDescriptors(frame.contentWindow.HTMLImageElement.prototype);
    const urls = [...document.images].map((img) => complete.get.call(img) && currentSrc.get.call(img));
    frame.remove();
    return urls.map((url) => url && (Number(/mri-site\/\w+\.(\d+)\./.exec(url)?.[1]) || url.split('/').at(-1)));
  });

export const isStepFor = (width, need) => width >= need * 0.99 && width < need * 1.36;

/** What the tests of adopted pages share, for the `t` of `useBrowser()`. */
export function adoptedChecks(t) {
  const shown = async (index = 0) => (await shownFiles(t.tab)).at(index);
  return {
    shown,
    open: async (...args) => t.tab.goto(await adoptedPage(t.site, ...args)),
    shows: (names, selector = 'img') =>
      eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab, selector)).map(colorName), names)),
    hasStepFor: (need, index) =>
      eventually(async () => assert.ok(isStepFor(await shown(index), need), `${await shown(index)} for ${need}`)),
  };
}

/** Runs a function as a page's own script would. WebKit's driver may paint before it runs the microtasks of a function of its own. */
export const inTask = (tab, work) => tab.evaluate((code) => void setTimeout(`(${code})()`), `${work}`);
