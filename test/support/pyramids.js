import { join } from 'node:path';
import sharp from 'sharp';
import { screenshot } from './e2e.js';
import { writeFiles } from './files.js';
import { until } from './until.js';

/** Blocks of 8 px that no coarser level has, over slopes that tell each place from the others. */
export function chart(width, height) {
  const data = Buffer.alloc(width * height * 3);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const grey = (((x >> 3) + (y >> 3)) % 2) * 100;
      data[i++] = grey + (x * 150) / width;
      data[i++] = grey + (((x >> 7) * 3 + (y >> 7) * 5) % 4) * 45;
      data[i++] = grey + (y * 150) / height;
    }
  }
  return sharp(data, { raw: { width, height, channels: 3 } });
}

/** Cuts a pyramid with sharp alone, as someone else's tool would, and writes a manifest for it. Returns the site's folder. */
export async function foreignPyramid(image, entry, { layout = 'dz', format = 'png', ...cut } = {}) {
  const tiles = layout === 'dz' ? 'tiles/big.dzi' : 'tiles/big/info.json';
  const root = await writeFiles({
    'img/tiles/.keep': '',
    'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'big.png': { tiles, ...entry } } }),
  });
  await image
    .toFormat(format)
    .tile({ layout, size: 256, ...cut })
    .toFile(join(root, 'img/tiles', layout === 'dz' ? 'big.dz' : 'big'));
  return root;
}

export const viewer = (content, size = 'width:400px;height:300px') =>
  `<div id="frame" style="${size};overflow:hidden">${content}</div>`;

/** Shows the picture's point `x, y` at the window's top left corner. */
export const panTo = (tab, x, y, scale = 1) =>
  tab.evaluate(
    (transform) => void Object.assign(document.querySelector('mri-img').style, { transform, transformOrigin: '0 0' }),
    `scale(${scale}) translate(${-x}px, ${-y}px)`,
  );

const frames = (tab) =>
  tab.evaluate(async () => {
    for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
  });

/** Waits until every element has all its tiles, of a level that is this wide if that is given. */
export async function sharpened(tab, width) {
  await frames(tab);
  await until(() =>
    tab.evaluate((wanted) => {
      const details = [...document.querySelectorAll('mri-img')].map((each) => each.status?.source?.detail?.());
      return details.every((detail) => detail?.missing === 0 && (!wanted || detail.width === wanted));
    }, width ?? 0),
  );
}

export const rgbOf = (image, rect) => sharp(image).extract(rect).removeAlpha().raw().toBuffer();

export const onScreen = async (tab, width = 400, height = 300, left = 0) =>
  rgbOf(await screenshot(tab), { left, top: 0, width, height });

export const meanDifference = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

/** `level/column_row` of each tile that the server was asked for, in order. */
export const tilesAsked = (site) =>
  site.log.flatMap(({ path, method }) => (method === 'GET' && /_files\/(.*)\./.exec(path)?.[1]) || []);
