// Sites whose pictures are put on screen by a framework or a library. Each has three pages with two of five photos.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { freePort } from './browser.js';
import { ROOT, tempFolder, writeFiles } from './files.js';
import { readToEnd } from './read-page.js';
import { shell, start } from './run.js';
import { until } from './until.js';

export const APPS = join(ROOT, 'test/apps');
const PAGES = { index: 'ab', two: 'cd', three: 'ea' };
const TITLES = ['One', 'Two', 'Three'];

const inFolder = (folder, photos, names = 'abcde') =>
  Object.fromEntries([...names].map((name, i) => [`${folder}/${name}.jpg`, photos[i]]));

/** It builds in a copy of the sources, from which the frameworks can be imported. */
async function built(name, command, output, files) {
  mkdirSync(join(APPS, '.cache'), { recursive: true });
  const [project, site] = [mkdtempSync(join(APPS, '.cache', name)), tempFolder()];
  cpSync(join(APPS, name), project, { recursive: true });
  await writeFiles({ 'package.json': '{"type":"module"}', ...files }, project);
  await shell(`NEXT_TELEMETRY_DISABLED=1 ${APPS}/node_modules/.bin/${command}`, project);
  cpSync(join(project, output), site, { recursive: true });
  rmSync(project, { recursive: true });
  return site;
}

async function gallery(photos) {
  const site = await writeFiles(inFolder('photos', photos));
  async function thumbnail(name) {
    const { width, height } = await sharp(join(site, `photos/${name}.jpg`)).metadata();
    const link = `<a href="photos/${name}.jpg" data-pswp-width="${width}" data-pswp-height="${height}">`;
    return `${link}<img class="lazyload" data-src="photos/${name}.jpg" alt="A photograph"></a>`;
  }
  const names = Object.keys(PAGES);
  for (const [i, name] of names.entries()) {
    const thumbnails = await Promise.all([...PAGES[name]].map(thumbnail));
    const next = names[i + 1] ? `<a href="${names[i + 1]}.html">Next</a>` : '';
    const content = `<h1>${TITLES[i]}</h1><div id="gallery">${thumbnails.join('')}</div>${next}`;
    await writeFiles(
      { [`${name}.html`]: readFileSync(join(APPS, 'gallery/page.html'), 'utf8').replace('<!-- content -->', content) },
      site,
    );
  }
  cpSync(join(APPS, 'node_modules/lazysizes/lazysizes.min.js'), join(site, 'lazysizes.min.js'));
  cpSync(join(APPS, 'node_modules/photoswipe/dist'), join(site, 'photoswipe'), { recursive: true });
  return site;
}

/** Each takes the five JPEGs, and resolves to the built site's folder. */
export const APP_SITES = {
  VitePress: (photos) => built('vitepress', 'vitepress build', '.vitepress/dist', inFolder('public/photos', photos)),
  'Next.js': (photos) => built('next', 'next build', 'out', inFolder('public/photos', photos)),
  'React Router': ([first, ...rest]) =>
    built('react', 'vite build', 'dist', { 'a.jpg': first, ...inFolder('public/photos', rest, 'bcde') }),
  Gallery: gallery,
  Nuxt: (photos) => built('nuxt', 'nuxt generate', '.output/public', inFolder('public/photos', photos)),
};

/** Waits until a page shows its title and both photos, and then describes it. */
export async function readAppPage(tab, index = 2) {
  const isShown = (title) =>
    document.querySelector('h1').textContent.startsWith(title) &&
    document.readyState === 'complete' &&
    [...document.images].filter((img) => img.getAttribute('src')).length === 2;
  await until(() => tab.evaluate(isShown, TITLES[index]));
  return readToEnd(tab);
}

async function openLightbox(tab) {
  await tab.evaluate(() => document.querySelector('#gallery a').click());
  const isOpen = () =>
    window.pswp?.opener.isOpen &&
    window.pswp.mainScroll.itemHolders.every(({ slide }) => !slide || slide.content.state === 'loaded');
  await until(() => tab.evaluate(isOpen));
  await tab.evaluate(() => window.pswp.close());
  await until(() => tab.evaluate(() => !document.querySelector('.pswp')));
}

/** Loads the first page and clicks on to the others. Resolves to a description of each. */
export async function visitApp(tab, origin) {
  const pages = [];
  await tab.goto(origin + '/');
  for (const index of TITLES.keys()) {
    pages.push(await readAppPage(tab, index));
    if (!index && (await tab.evaluate(() => !!document.querySelector('#gallery')))) await openLightbox(tab);
    await tab.evaluate(() => [...document.links].find((link) => link.textContent === 'Next')?.click());
  }
  return pages;
}

/** The errors that a page of Chromium's logs or throws from now on. */
export function watchErrors({ puppeteer }) {
  const errors = [];
  puppeteer?.on('pageerror', ({ message }) => errors.push(message));
  puppeteer?.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
  return errors;
}

/** ipx has another sharp than ours, and so a process of its own. */
export async function startIpx(folder) {
  const port = await freePort();
  const code = `import { createServer } from 'node:http'; import * as ipx from 'ipx';
    const images = ipx.createIPX({ storage: ipx.ipxFSStorage({ dir: process.argv[1] }) });
    createServer(ipx.createIPXNodeServer(images)).listen(${port}, '127.0.0.1', () => console.log('ready'));`;
  const run = start(process.execPath, ['--input-type=module', '-e', code, folder], { cwd: APPS });
  await until(() => run.stdout);
  return { port, stop: run.stop };
}
