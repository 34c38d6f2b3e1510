import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';
import { parseManifest } from '../dist/src/core/index.js';
import { storedUrls } from '../test/support/e2e.js';
import { ICONS, writeFiles } from '../test/support/files.js';
import { until } from '../test/support/until.js';
import { launchChromium, NETWORKS, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, INIT_TAGS, page, timer } from './site.mjs';
import { timeVisit } from './time-visit.mjs';

const script = async (contents) =>
  (await bundle({ stdin: { contents, resolveDir: import.meta.dirname }, bundle: true, minify: true, write: false }))
    .outputFiles[0].text;

const srcset = ({ urls }) => `${urls[0]} 1x, ${urls[1]} 2x, ${urls[2]} 4x`;
const native = (icon) => `<img src="${icon.urls[0]}" srcset="${srcset(icon)}" width="32" height="32" alt="">`;
const ours = ({ name }) => `<mri-img src="/img/${name}" width="32" height="32" alt=""></mri-img>`;

/** Each gives a page's head, and one icon's markup. All fetch the same files. */
const CONTENDERS = {
  native: ['', native],
  'mri-img': [INIT_TAGS, ours],
  lazysizes: [
    '<script async src="/mri-files/lazysizes.js"></script>',
    (icon) => `<img class="lazyload" data-srcset="${srcset(icon)}" width="32" height="32" alt="">`,
  ],
  '@responsive-image/wc': [
    '<script defer src="/mri-files/wc.js"></script>',
    ({ urls }) => `<responsive-image width="32" height="32" data-urls="${urls}"></responsive-image>`,
  ],
  'native behind CacheFirst': [
    '<script>onload = () => navigator.serviceWorker.register("/cache-first.js")</script>',
    native,
  ],
};

const peers = () => ({
  'mri-files/lazysizes.js': script(`import 'lazysizes'`),
  'mri-files/wc.js': script(`import '@responsive-image/wc';
    for (const element of document.querySelectorAll('responsive-image')) {
      const urls = element.dataset.urls.split(',');
      element.style.display = 'inline-block';
      element.shadowRoot.addEventListener('load', loaded, true);
      element.src = { imageTypes: ['png'], availableWidths: [32, 64, 128], aspectRatio: 1, imageUrlFor: (width) => urls[Math.log2(width / 32)] };
    }`),
  'cache-first.js':
    script(`import { registerRoute } from 'workbox-routing'; import { CacheFirst } from 'workbox-strategies';
    registerRoute(({ request }) => request.destination === 'image', new CacheFirst()); onactivate = () => clients.claim();`),
});

const isImage = ({ path }) => /\.(png|pack|bin)$/.test(path);

async function run(browser, root, network, name, file, distinct, withRepeat) {
  const server = await serve(root, network);
  const url = `${server.origin}/${file}`;
  const first = await timeVisit(browser, url, async (tab) => {
    if (/mri-img|CacheFirst/.test(name))
      await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    // `cacheUsage()` also counts files that are still being written, and the next visit stops the worker by force.
    if (name.startsWith('mri-img')) await until(async () => (await storedUrls(tab)).length === distinct);
  });
  const images = server.log.filter(isImage);
  // CacheFirst fills its cache only on the visit after its worker has installed.
  if (withRepeat && name.includes('CacheFirst')) await timeVisit(browser, url);
  const repeat = withRepeat && (await timeVisit(browser, url));
  server.close();
  if (name.startsWith('mri-img') && server.log.filter(isImage).length > images.length) {
    throw new Error('The repeat visit asked for images again.');
  }
  const total = (field) => images.reduce((sum, entry) => sum + entry[field], 0);
  return { first, repeat, requests: images.length, bytes: total('bytes'), sent: total('sent') };
}

export default async function icons() {
  const { root, manifest: path } = await builtSite(ICONS);
  const manifest = parseManifest(readFileSync(path), 'http://site.invalid/img/mri-manifest.json');
  const all = manifest
    .names()
    .map((name) => ({ name, urls: manifest.get(name).variants.map(({ url }) => new URL(url).pathname) }));
  const cases = {
    '500 neighbours': all.slice(483, 983),
    '100 scattered': Array.from({ length: 100 }, (_, i) => all[Math.floor((i * all.length) / 100)]),
  };
  const names = Object.keys(CONTENDERS).filter((name) => new RegExp(process.env.ONLY ?? '').test(name));
  await writeFiles(peers(), root);

  for (const [title, chosen] of Object.entries(cases)) {
    await writeFiles(
      Object.fromEntries(
        names.map((name, i) => [
          `${i}.html`,
          page(timer(chosen.length) + CONTENDERS[name][0], chosen.map(CONTENDERS[name][1]).join('')),
        ]),
      ),
      root,
    );
    const files = new Set(chosen.map(({ urls }) => urls[0]));
    const used = [...files].reduce((sum, url) => sum + statSync(join(root, url)).size, 0);
    const withRepeat = chosen.length === 500;
    for (const [label, network] of Object.entries(NETWORKS)) {
      const browser = await launchChromium();
      const results = names.map(() => []);
      // The first round warms the browser up, and is dropped.
      for (let round = 0; round <= RUNS; round++) {
        for (const [i, name] of names.entries()) {
          const result = await run(browser, root, network, name, `${i}.html`, files.size, withRepeat);
          if (round) results[i].push(result);
        }
      }
      await browser.close();
      const of = (i, field) => median(results[i].map((result) => result[field]));
      const time = (i, field) => `${of(i, field).toFixed(0)} ms (${(of(i, field) / of(0, field)).toFixed(2)})`;
      printTable(
        `Icons: ${title}, ${label} (ratio to native)`,
        names.map((name, i) => ({
          '': name,
          'First visit': time(i, 'first'),
          ...(withRepeat && { 'Repeat visit': time(i, 'repeat') }),
          'Image requests': of(i, 'requests'),
          'Image bytes ÷ used': (of(i, 'bytes') / used).toFixed(3),
          'With multipart framing': (of(i, 'sent') / used).toFixed(3),
        })),
      );
    }
  }
}
