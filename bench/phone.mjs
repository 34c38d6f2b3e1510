// Everyday pages, on a first visit over a phone's network.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { rewriteSite } from '../dist/src/node/markup/index.js';
import { writeFiles } from '../test/support/files.js';
import { iconSet } from './icon-set.mjs';
import { idleMachine, launchChromium, PHONE, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, INIT_TAGS, page, PHOTOS, timer } from './site.mjs';

const SCREEN = { width: 412, height: 823, scale: Number(process.env.SCALE ?? 2) };
const FLUID = '<style>img,mri-img{display:block;max-width:100%;height:auto}</style>';
const ARTICLE_PHOTOS = 20;

const nativeOf = (markup) => /<picture.*<\/picture>|<img[^>]*>/.exec(markup)[0];
const bareOf = (markup) => markup.replace(nativeOf(markup), '');

/** Writes each contender's page. Those named for the command are rewritten by it, and the others are not. */
async function writePages(root, pages) {
  const files = Object.entries(pages).map(([name, text], i) => ({ name, text, path: `${i}.html` }));
  const write = (some) => writeFiles(Object.fromEntries(some.map(({ path, text }) => [path, text])), root);
  await write(files);
  await rewriteSite(root);
  await write(files.filter(({ name }) => !name.includes('html')));
  return files;
}

/** The median of each of a page's figures, with the contenders in turn. The first round warms the browser up. */
async function compare(root, pages, read, { network = PHONE, screen = SCREEN, rounds = RUNS } = {}) {
  const files = await writePages(root, pages);
  const browser = await launchChromium(screen);
  const results = files.map(() => []);
  for (let round = rounds > 1 ? 0 : 1; round <= rounds; round++) {
    for (const [i, { path }] of files.entries()) {
      const [server, tab] = [await serve(root, network), await browser.newTab()];
      await idleMachine();
      await tab.goto(`${server.origin}/${path}`);
      const figures = await read(tab, server.log);
      if (round) results[i].push(figures);
      await tab.close();
      server.close();
    }
  }
  await browser.close();
  const of = (i, field) => median(results[i].map((figures) => figures[field]));
  const cell = (i, field) => `${of(i, field).toFixed(0)} (${(of(i, field) / of(0, field)).toFixed(2)})`;
  return files.map(({ name }, i) => ({
    '': name,
    ...Object.fromEntries(Object.keys(results[0][0]).map((field) => [field, cell(i, field)])),
  }));
}

async function icons() {
  const { root, images, manifest } = await builtSite(iconSet(500, ['32', '32@2x', '128', 'svg']));
  const names = JSON.parse(readFileSync(manifest))
    .rows.filter((_, i) => i % 20 === 0)
    .map(([name]) => name);
  const markup = names.map((name) => images.render({ src: `/img/${name}`, alt: '' }));
  const ours = page(timer(names.length) + INIT_TAGS, markup.map(bareOf).join('').replaceAll(' loading="eager"', ''));
  const pages = {
    native: page(timer(names.length), markup.map(nativeOf).join('')),
    'with the tags that init prints': ours,
    'after mri-img html': ours,
  };
  const read = async (tab) => ({ 'load, ms': await tab.evaluate(() => window.shown) });
  printTable(`${names.length} icons of a set of 500 (ratio to native)`, await compare(root, pages, read));
}

async function hero() {
  const { root, images } = await builtSite(await writeFiles({ 'hero.jpg': readFileSync(join(PHOTOS, 'Garden.jpg')) }));
  const markup = images.render({ src: '/img/hero.jpg', alt: '', width: 1200, fetchpriority: 'high', avif: true });
  const head = timer(1) + FLUID;
  const pages = {
    native: page(head, nativeOf(markup)),
    'with the tags that init prints': page(head + INIT_TAGS, bareOf(markup)),
    'as server markup': page(head + INIT_TAGS, markup),
    'after mri-img html': page(head + INIT_TAGS, bareOf(markup)),
  };
  const read = (tab) =>
    tab.evaluate(async () => {
      const load = await window.shown;
      // The last entry counts, so the element is given the chance to cause another.
      if (document.querySelector('mri-img')) {
        await customElements.whenDefined('mri-img');
        await document.querySelector('mri-img').decode();
      }
      const list = await new Promise((resolve) =>
        new PerformanceObserver(resolve).observe({ type: 'largest-contentful-paint', buffered: true }),
      );
      const { startTime, url } = list.getEntries().at(-1);
      if (!url.includes('/img/')) throw new Error(`The largest paint is not the hero, but "${url}".`);
      return { 'load, ms': load, 'LCP, ms': startTime };
    });
  printTable('A hero (ratio to native)', await compare(root, pages, read));
}

/** Twenty crops of the photographs, in a column of at most 700 px. Bytes do not depend on the network. */
async function article() {
  const photos = readdirSync(PHOTOS).filter((name) => name.endsWith('.jpg'));
  const crop = (i) =>
    sharp(join(PHOTOS, photos[i % photos.length]))
      .resize(1600, 1000 + i)
      .jpeg({ quality: 90 })
      .toBuffer();
  const names = Array.from({ length: ARTICLE_PHOTOS }, (_, i) => `photo${String.fromCharCode(97 + i)}.jpg`);
  const { root, images } = await builtSite(
    await writeFiles(Object.fromEntries(names.map((name, i) => [name, crop(i)]))),
  );
  const pageOf = (head, tagOf, sizes) => {
    const tags = names.map((name) =>
      tagOf(images.render({ src: `/img/${name}`, alt: '', loading: 'lazy', sizes, avif: true })),
    );
    const body = tags.join('<p style="height:200px">');
    return page(FLUID + head, `<article style="max-width:700px;margin:auto;padding:16px">${body}</article>`);
  };
  const ours = pageOf(INIT_TAGS, (markup) => bareOf(markup).replace(' loading="lazy"', ''));
  const pages = {
    'native, sizes="auto"': pageOf('', nativeOf, 'auto'),
    'native, sizes="100vw"': pageOf('', nativeOf, '100vw'),
    'with the tags that init prints': ours,
    'after mri-img html': ours,
  };
  async function read(tab, log) {
    await tab.evaluate(async () => {
      for (const image of document.querySelectorAll('img:not(mri-img img), mri-img')) {
        image.scrollIntoView();
        if (image.localName === 'mri-img') await customElements.whenDefined('mri-img');
        while (!image.complete) await new Promise(requestAnimationFrame);
      }
    });
    const bytes = log.reduce((sum, entry) => sum + (/\.(jpg|webp|avif)$/.test(entry.path) ? entry.bytes : 0), 0);
    return { 'Image KB': bytes / 1000 };
  }
  for (const screen of [SCREEN, { width: 390, height: 844, scale: 3 }, { width: 1280, height: 800, scale: 1 }]) {
    printTable(
      `An article of ${ARTICLE_PHOTOS} photos at ${screen.width} px and ${screen.scale}x, scrolled to its end (ratio to sizes="auto")`,
      await compare(root, pages, read, { network: {}, screen, rounds: 1 }),
    );
  }
}

export default async function phone() {
  for (const part of [icons, hero, article]) if (new RegExp(process.env.ONLY ?? '').test(part.name)) await part();
}
