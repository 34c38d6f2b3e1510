// The script that a first visit downloads, with the tags that `init` prints.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { imageHandler } from '../dist/src/node/handler/index.js';
import { storedUrls } from '../test/support/e2e.js';
import { LUCIDE, tempFolder, writeFiles } from '../test/support/files.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, serve } from './network.mjs';
import { printTable } from './report.mjs';
import { builtSite, INIT_TAGS, page, PHOTOS, siteWithScripts, timer } from './site.mjs';

/** Long enough to tell one round trip from the next. */
const LATENCY_MS = 200;

const tag = (name) => `<mri-img src="/img/${name}" alt="" width="${name.endsWith('.svg') ? 24 : 300}"></mri-img>`;

async function measure(browser, root, names, route) {
  await writeFiles({ 'index.html': page(timer(names.length) + INIT_TAGS, names.map(tag).join('')) }, root);
  const [server, tab] = [await serve(root, { latency: LATENCY_MS }, route), await browser.newTab()];
  await tab.goto(server.origin + '/');
  await tab.evaluate(() => window.shown);
  await until(async () => (await storedUrls(tab)).length === names.length);
  await idleMachine();
  const { log } = server;
  const { at: asked } = log.find(({ path }) => /\.(jpg|webp|avif|svg)$/.test(path));
  // A script that is asked for beside the picture is waited for too, but one that is asked for after its answer is not.
  const before = log.filter(({ at }) => at < asked + LATENCY_MS);
  const kilobytes = (entries) =>
    (entries.reduce((sum, { path, sent }) => sum + (path.endsWith('.js') ? sent : 0), 0) / 1000).toFixed(1);
  await tab.close();
  server.close();
  return {
    'Script before the picture, KB': kilobytes(before),
    'Round trips before it is asked for': Math.floor((asked - log[0].at) / LATENCY_MS),
    'All script, KB': kilobytes(log),
  };
}

/** The handler's answers, made beforehand so that they take no time. */
async function uploadRoute(source) {
  const handler = imageHandler({ source, base: '/img/', cache: tempFolder() });
  const answers = new Map();
  for (const url of ['/img/mri-manifest.json', '/img/photo.jpg?mri=320x1']) {
    const response = await handler.fetch(new Request('http://localhost' + url, { headers: { accept: 'image/avif' } }));
    answers.set(url, {
      status: 200,
      headers: Object.fromEntries(response.headers),
      body: Buffer.from(await response.arrayBuffer()),
    });
  }
  return (_path, { url }) => answers.get(url);
}

export default async function scripts() {
  const source = await writeFiles({ 'photo.jpg': readFileSync(join(PHOTOS, 'Garden.jpg')) });
  const [photo, lucide] = [await builtSite(source), await builtSite(LUCIDE, { monochrome: ['*'] })];
  const icons = readdirSync(LUCIDE)
    .filter((_, i) => i % 80 === 0)
    .slice(0, 25);
  const browser = await launchChromium();
  printTable('Gzipped script on a first visit', [
    { '': 'One built photo', ...(await measure(browser, photo.root, ['photo.jpg'])) },
    { '': 'One upload', ...(await measure(browser, siteWithScripts(), ['photo.jpg'], await uploadRoute(source))) },
    { '': '25 Lucide icons', ...(await measure(browser, lucide.root, icons)) },
  ]);
  await browser.close();
}
