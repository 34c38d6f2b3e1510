// Draws whole icon sets as shapes and as images, and compares them pixel by pixel.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { listFiles, LUCIDE, writeFiles } from '../test/support/files.js';
import { launchChromium, serve } from './network.mjs';
import { printTable } from './report.mjs';
import { builtSite, page } from './site.mjs';

const peer = (path) => join(import.meta.dirname, 'node_modules', path);
const SETS = {
  Lucide: LUCIDE,
  Tabler: peer('@tabler/icons/icons'),
  Heroicons: peer('heroicons'),
  Octicons: peer('@primer/octicons/build/svg'),
  'Phosphor, duotone': peer('@phosphor-icons/core/assets/duotone'),
  'Material Symbols, outlined': peer('@material-symbols/svg-400/outlined'),
};
const [SIDE, COLUMNS, ROWS] = [32, 40, 25];
/** Of 255, in any pixel. */
const FAINT = 32;
const HEAD = `<link rel="mri-manifest" href="/img/mri-manifest.json"><script type="module" src="/mri-img.js"></script>
  <style>mri-img { float: left; width: ${SIDE}px; height: ${SIDE}px }</style>`;

/** Every file by itself, under a number. A style attribute keeps one from being drawn as shapes, and changes nothing in it. */
async function serveAs(texts, isImage) {
  const files = texts.map((text, i) => [`i${i}a.svg`, isImage ? text.replace('<svg', '<svg style=""') : text]);
  const { root } = await builtSite(await writeFiles(Object.fromEntries(files)), {
    monochrome: ['*'],
    builtInSchemes: false,
  });
  return { root, server: await serve(root) };
}

async function draw(browser, { root, server }, numbers) {
  const body = numbers.map((i) => `<mri-img src="/img/i${i}a.svg" alt=""></mri-img>`).join('');
  await writeFiles({ [`${numbers[0]}.html`]: page(HEAD, body) }, root);
  const tab = await browser.newTab();
  await tab.goto(`${server.origin}/${numbers[0]}.html`);
  const asShapes = await tab.evaluate(async () => {
    const icons = [...document.querySelectorAll('mri-img')];
    await Promise.all(icons.map((each) => each.decode()));
    return icons.filter(({ shadowRoot }) => shadowRoot.querySelector('svg')).length;
  });
  const pixels = await sharp(await tab.screenshot())
    .extractChannel(0)
    .raw()
    .toBuffer();
  await tab.close();
  return { asShapes, pixels };
}

function largestDifference(a, b, cell) {
  let largest = 0;
  for (let i = 0; i < SIDE * SIDE; i++) {
    const [x, y] = [(cell % COLUMNS) * SIDE + (i % SIDE), Math.floor(cell / COLUMNS) * SIDE + Math.floor(i / SIDE)];
    largest = Math.max(largest, Math.abs(a[y * COLUMNS * SIDE + x] - b[y * COLUMNS * SIDE + x]));
  }
  return largest;
}

async function compare(browser, folder) {
  const paths = listFiles(folder).filter((path) => path.endsWith('.svg'));
  const texts = paths.map((path) => readFileSync(join(folder, path), 'utf8'));
  const sites = [await serveAs(texts, false), await serveAs(texts, true)];
  const row = { Files: texts.length, 'As shapes': 0, Identical: 0, [`Within ${FAINT}`]: 0, Others: 0, Worst: 0 };
  for (let first = 0; first < texts.length; first += COLUMNS * ROWS) {
    const numbers = [...texts.keys()].slice(first, first + COLUMNS * ROWS);
    const [shapes, images] = [await draw(browser, sites[0], numbers), await draw(browser, sites[1], numbers)];
    row['As shapes'] += shapes.asShapes;
    for (const cell of numbers.keys()) {
      const difference = largestDifference(shapes.pixels, images.pixels, cell);
      row[difference > FAINT ? 'Others' : difference ? `Within ${FAINT}` : 'Identical']++;
      row.Worst = Math.max(row.Worst, difference);
    }
  }
  for (const { server } of sites) server.close();
  return row;
}

/** The manifest and the shards that twenty scattered icons need. */
async function weigh(folder) {
  const { root, manifest } = await builtSite(folder, { monochrome: ['*'] });
  const { shards = [] } = JSON.parse(readFileSync(manifest));
  const needed = new Set(Array.from({ length: 20 }, (_, i) => shards[Math.floor((i * shards.length) / 20)]?.[1]));
  const paths = [manifest, ...[...needed].map((hash) => join(root, `img/mri-files/${hash}.json`))];
  const bytes = paths
    .filter((path) => statSync(path, { throwIfNoEntry: false }))
    .map((path) => gzipSync(readFileSync(path)).length);
  return {
    'Files written': listFiles(join(root, 'img')).length,
    'Manifest KB for 20 icons': (bytes.reduce((sum, each) => sum + each) / 1000).toFixed(1),
  };
}

export default async function shapes() {
  const browser = await launchChromium({ width: COLUMNS * SIDE, height: ROWS * SIDE });
  const rows = [];
  for (const [name, folder] of Object.entries(SETS))
    rows.push({ '': name, ...(await compare(browser, folder)), ...(await weigh(folder)) });
  await browser.close();
  printTable(`Icon sets at ${SIDE} px`, rows);
}
