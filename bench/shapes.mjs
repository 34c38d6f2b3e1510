// Draws whole icon sets by name and as inline SVG, and compares them pixel by pixel.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { readIconify } from '../dist/src/node/build/icons/iconify.js';
import { listFiles, LUCIDE, writeFiles } from '../test/support/files.js';
import { launchChromium, serve } from './network.mjs';
import { printTable } from './report.mjs';
import { builtSite, ICON_TAGS, page } from './site.mjs';

const peer = (path) => join(import.meta.dirname, 'node_modules', path);
const SETS = {
  Lucide: LUCIDE,
  'Font Awesome 7': peer('@fortawesome/fontawesome-free/svgs'),
  'Phosphor, duotone': peer('@phosphor-icons/core/assets/duotone'),
  Heroicons: peer('heroicons'),
  Octicons: peer('@primer/octicons/build/svg'),
  'SVG Logos': peer('@iconify-json/logos/icons.json'),
  'Material Line Icons, animated': peer('@iconify-json/line-md/icons.json'),
};
const [SIDE, COLUMNS, ROWS] = [32, 40, 25];
/** Of 255, in any pixel. */
const FAINT = 32;
/** Animations are compared at this moment, in seconds. */
const MOMENT = 0.45;
const HEAD = `${ICON_TAGS}<style>body > * { float: left; width: ${SIDE}px; height: ${SIDE}px }</style>`;

/** Each icon's name and text. */
function read(source) {
  if (!source.endsWith('.json')) {
    const paths = listFiles(source).filter((path) => path.endsWith('.svg'));
    return paths.map((path) => [path.slice(0, -4), readFileSync(join(source, path), 'utf8')]);
  }
  const set = readIconify(source);
  return set.names.map((name) => [name, set.svg(name)]);
}

/** Each inline SVG is in a shadow root, since their ids repeat. */
const inline = ([, text]) =>
  `<div><template shadowrootmode="open"><style>:host > svg { display: block; width: 100%; height: 100% }</style>${text}</template></div>`;

async function draw(tab, { root, origin }, body) {
  await writeFiles({ 'index.html': page(HEAD, body) }, root);
  await tab.goto(`${origin}/?${Math.random()}`);
  const asShapes = await tab.evaluate(async (moment) => {
    const icons = [...document.body.children];
    await Promise.all(icons.map((each) => each.decode?.()));
    const drawings = icons.flatMap(({ shadowRoot }) => shadowRoot.querySelector('svg') ?? []);
    for (const svg of drawings) {
      svg.pauseAnimations();
      svg.setCurrentTime(moment);
    }
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return drawings.length;
  }, MOMENT);
  return {
    asShapes,
    pixels: await sharp(await tab.screenshot())
      .removeAlpha()
      .raw()
      .toBuffer(),
  };
}

function largestDifference(a, b, cell) {
  let largest = 0;
  for (let i = 0; i < SIDE * SIDE; i++) {
    const [x, y] = [(cell % COLUMNS) * SIDE + (i % SIDE), Math.floor(cell / COLUMNS) * SIDE + Math.floor(i / SIDE)];
    const at = (y * COLUMNS * SIDE + x) * 3;
    for (let channel = at; channel < at + 3; channel++) largest = Math.max(largest, Math.abs(a[channel] - b[channel]));
  }
  return largest;
}

async function compare(tab, source) {
  const all = read(source);
  const { root } = await builtSite(source, { prefix: 'ui', builtInSchemes: false });
  const site = { root, ...(await serve(root)) };
  const row = { Icons: all.length, 'As shapes': 0, Identical: 0, [`Within ${FAINT}`]: 0, Others: 0, Worst: 0 };
  const others = [];
  for (let first = 0; first < all.length; first += COLUMNS * ROWS) {
    const some = all.slice(first, first + COLUMNS * ROWS);
    const ours = await draw(tab, site, some.map(([name]) => `<mri-img icon="ui:${name}"></mri-img>`).join(''));
    const theirs = await draw(tab, site, some.map(inline).join(''));
    row['As shapes'] += ours.asShapes;
    for (const [cell, [name]] of some.entries()) {
      const difference = largestDifference(ours.pixels, theirs.pixels, cell);
      row[difference > FAINT ? 'Others' : difference ? `Within ${FAINT}` : 'Identical']++;
      row.Worst = Math.max(row.Worst, difference);
      if (difference > FAINT) others.push(name);
    }
  }
  site.close();
  return { ...row, 'Such as': others.slice(0, 4).join(' ') };
}

export default async function shapes() {
  const browser = await launchChromium({ width: COLUMNS * SIDE, height: ROWS * SIDE });
  const tab = await browser.newTab();
  const rows = [];
  for (const [name, source] of Object.entries(SETS)) {
    if (new RegExp(process.env.ONLY ?? '').test(name)) rows.push({ '': name, ...(await compare(tab, source)) });
  }
  await browser.close();
  printTable(`Icon sets at ${SIDE} px, against inline SVG`, rows);
}
