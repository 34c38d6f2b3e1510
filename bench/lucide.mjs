import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from '../dist/src/node/build/index.js';
import { rewriteSite } from '../dist/src/node/markup/index.js';
import { storedUrls } from '../test/support/e2e.js';
import { LUCIDE, writeFiles } from '../test/support/files.js';
import { until } from '../test/support/until.js';
import { launchChromium, NETWORKS, PHONE, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, ICON_TAGS, INIT_TAGS, page } from './site.mjs';
import { timeVisit } from './time-visit.mjs';

const COUNT = Number(process.env.COUNT ?? 200);
const peer = (path) => readFileSync(join(import.meta.dirname, 'node_modules', path));
const iconify = JSON.parse(peer('@iconify-json/lucide/icons.json'));
const sprite = readFileSync(join(LUCIDE, '../sprite.svg'), 'utf8');

/** `isShown` is a function of one icon's element, as text. */
const CONTENDERS = {
  'mri-img, by name': {
    head: ICON_TAGS.replaceAll('/img/', '/ui/') + '<link rel="mri-worker" href="/mri-sw.js?pages">',
    icon: (name) => `<mri-img class="icon" icon="ui:${name}"></mri-img>`,
    isShown: '(each) => each.variant',
  },
  'mri-img, by src': {
    head: INIT_TAGS.replace('mri-sw.js', 'mri-sw.js?pages'),
    icon: (name) => `<mri-img class="icon" src="/img/${name}.svg" alt=""></mri-img>`,
    isShown: '(each) => each.variant',
  },
  'After mri-img html': {
    head: ICON_TAGS.replaceAll('/img/', '/ui/') + '<link rel="mri-worker" href="/mri-sw.js?pages">',
    icon: (name) => `<mri-img class="icon" icon="ui:${name}"></mri-img>`,
    isShown: `(each) => each.querySelector('svg')`,
  },
  'iconify-icon': {
    head: `<script>IconifyProviders = { '': { resources: [location.origin] } }</script><script defer src="/mri-files/iconify.js"></script>`,
    icon: (name) => `<iconify-icon class="icon" icon="lucide:${name}" height="24"></iconify-icon>`,
    isShown: `(each) => each.shadowRoot?.querySelector('svg')`,
  },
  'Native <img>, in black': {
    head: '',
    icon: (name) => `<img class="icon" src="/icons/${name}.svg" alt="">`,
    isShown: '(each) => each.naturalWidth',
  },
  'SVG sprite': {
    head: '<style>svg { fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; stroke-linejoin: round }</style>',
    icon: (name) => `<svg class="icon"><use href="/sprite.svg#${name}"/></svg>`,
    isShown: '(each) => each.firstChild.getBBox().width + each.firstChild.getBBox().height',
  },
};

/** The peers fire no event, so every contender is looked at once a frame. */
const timer = (isShown) => `<style>.icon { display: inline-block; width: 24px; height: 24px }</style><script>
  window.shown = new Promise(function look(resolve) {
    const icons = [...document.querySelectorAll('.icon')];
    if (icons.length === ${COUNT} && icons.every(${isShown})) setTimeout(() => resolve(performance.now()));
    else requestAnimationFrame(() => look(resolve));
  })</script>`;

const gzipped = new Map();

/** Pages may be cached, so that the peers have a chance offline. Iconify's API answers for the icons that are named. */
function routeFor(root) {
  const lasting = (key, type, read) => {
    if (!gzipped.has(key)) gzipped.set(key, gzipSync(read()));
    const body = gzipped.get(key);
    const headers = { 'content-type': type, 'content-encoding': 'gzip', 'cache-control': 'max-age=604800, immutable' };
    return { status: 200, headers, body, bytes: body.length };
  };
  return (path, { url }) => {
    if (path === '/sprite.svg') return lasting(url, 'image/svg+xml', () => sprite);
    if (path.startsWith('/icons/')) return lasting(url, 'image/svg+xml', () => readFileSync(join(LUCIDE, '..', path)));
    if (path.endsWith('.html')) return lasting(url, 'text/html', () => readFileSync(join(root, path)));
    if (path !== '/lucide.json') return undefined;
    const names = new URL(url, 'http://api.invalid').searchParams.get('icons').split(',');
    const icons = Object.fromEntries(names.map((name) => [name, iconify.icons[name]]));
    return lasting(url, 'application/json', () => JSON.stringify({ prefix: 'lucide', icons, width: 24, height: 24 }));
  };
}

async function showsOffline(browser, url, isCacheEvicted) {
  const tab = await browser.newTab();
  if (isCacheEvicted) await (await tab.puppeteer.createCDPSession()).send('Network.clearBrowserCache');
  const shows = await tab.goto(url).then(
    () => tab.evaluate(() => Promise.race([window.shown, new Promise((resolve) => setTimeout(resolve, 10_000))])),
    () => false,
  );
  await tab.close();
  return shows ? 'yes' : 'no';
}

async function run(browser, root, network, name, file, withOffline) {
  const server = await serve(root, network, routeFor(root));
  const url = `${server.origin}/${file}`;
  const sent = () => server.log.reduce((sum, entry) => sum + entry.sent, 0);
  let untilShown;
  const first = await timeVisit(browser, url, async (tab) => {
    untilShown = sent();
    if (!name.includes('mri-img')) return;
    await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    if (name.startsWith('mri-img')) await until(async () => (await storedUrls(tab)).length === COUNT);
    await until(() => tab.evaluate(async () => !!(await caches.match(location.href))));
  });
  const inAll = sent();
  const repeat = await timeVisit(browser, url);
  server.close();
  const offline = withOffline ? [await showsOffline(browser, url, false), await showsOffline(browser, url, true)] : [];
  return { first, repeat, untilShown, inAll, offline };
}

export default async function lucide() {
  const { root } = await builtSite(LUCIDE, { monochrome: ['*'] });
  await build({ source: LUCIDE, out: join(root, 'ui'), prefix: 'ui' });
  const common = Object.keys(iconify.icons).filter((name) => sprite.includes(`id="${name}"`));
  const chosen = Array.from({ length: COUNT }, (_, i) => common[Math.floor((i * common.length) / COUNT)]);
  const contenders = Object.entries(CONTENDERS).filter(([name]) => new RegExp(process.env.ONLY ?? '').test(name));
  const pages = contenders.map(([, { head, icon, isShown }], i) => [
    `${i}.html`,
    page(timer(isShown) + head, chosen.map(icon).join('')),
  ]);
  await writeFiles(Object.fromEntries(pages), root);
  await rewriteSite(root);
  const asWritten = pages.filter((_, i) => !contenders[i][0].includes('html'));
  await writeFiles(
    { ...Object.fromEntries(asWritten), 'mri-files/iconify.js': peer('iconify-icon/dist/iconify-icon.min.js') },
    root,
  );

  for (const [label, network] of Object.entries({ 'HTTP/2, 40 ms': NETWORKS['HTTP/2, 40 ms'], phone: PHONE })) {
    const browser = await launchChromium();
    const results = contenders.map(() => []);
    // The first round warms the browser up, and only its offline result is kept.
    for (let round = 0; round <= RUNS; round++) {
      for (const [i, [name]] of contenders.entries())
        results[i].push(await run(browser, root, network, name, `${i}.html`, !round));
    }
    await browser.close();
    const of = (i, field) => median(results[i].slice(1).map((result) => result[field]));
    printTable(
      `${COUNT} Lucide icons: ${label}`,
      contenders.map(([name], i) => ({
        '': name,
        'First visit, ms': of(i, 'first').toFixed(0),
        'Repeat visit, ms': of(i, 'repeat').toFixed(0),
        'KB until shown': (of(i, 'untilShown') / 1000).toFixed(0),
        'KB in all': (of(i, 'inAll') / 1000).toFixed(0),
        Offline: results[i][0].offline[0],
        'With the HTTP cache evicted': results[i][0].offline[1],
      })),
    );
  }
}
