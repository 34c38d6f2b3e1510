import assert from 'node:assert/strict';
import { after, afterEach, beforeEach } from 'node:test';
import { ENGINE, launch } from './browser.js';
import { pixelsOf, png } from './files.js';
import { Site, TAGS } from './site.js';
import { until } from './until.js';

export const chromiumOnly = (what) => ({ skip: ENGINE !== 'chromium' && `only Chromium's driver offers ${what}` });

/**
 * How often a single file that a page fetched by itself is downloaded by the time the worker has it. The worker takes it
 * from the HTTP cache, which WebKit's driver runs without.
 */
export const HAND_OVER_COPIES = ENGINE === 'webkit' ? 2 : 1;

/** Each test has a new origin, which would otherwise pay for a new process and for code caches that nothing reads. */
const LIGHT_CHROMIUM = [
  '--renderer-process-limit=1',
  '--disable-site-isolation-trials',
  '--v8-cache-options=none',
  '--disable-software-rasterizer',
  '--disable-gpu-compositing',
];

/** By their options. A file's suites share them, since Firefox takes seconds to start. */
const browsers = new Map();

function shareBrowser(options) {
  const key = JSON.stringify(options);
  const shared = browsers.get(key) ?? { suites: 0 };
  browsers.set(key, shared);
  shared.suites++;
  return {
    open: () => (shared.browser ??= launch({ args: LIGHT_CHROMIUM, ...options })),
    async leave() {
      if (--shared.suites) return;
      browsers.delete(key);
      await (await shared.browser)?.close();
    },
  };
}

/**
 * One browser for the suite, and for each test a new tab and a new site. `t.images` is where the images are: on `host`,
 * which for a CDN is a second origin that loses the network together with the site.
 */
export function useBrowser({ host, ...options } = {}) {
  const t = { sites: [] };
  t.newSite = async (siteOptions) => t.sites[t.sites.push(await Site.start(siteOptions)) - 1];
  /** Writes a page of icons from `t.images`. */
  t.iconPage = (count, size, { worker, name = `${count}-at-${size}.html` } = {}) => {
    const folder = t.images.origin + '/img';
    return t.site.page(icons(count, size, '', folder), {
      name,
      head: TAGS({ manifest: folder + '/mri-manifest.json', worker }),
    });
  };
  const { open, leave } = shareBrowser(options);
  after(leave);
  beforeEach(async () => {
    t.browser = await open();
    const site = await t.newSite({ host: host?.isCdn ? undefined : host });
    t.site = t.images = site;
    if (host?.isCdn) {
      t.images = await t.newSite({ host, scripts: false });
      Object.defineProperty(t.images, 'offline', { get: () => site.offline });
    }
    t.tab = await t.browser.newTab();
  });
  afterEach(async () => {
    for (const site of t.sites.splice(0)) site.close();
    await t.tab.close();
  });
  return t;
}

/** Each file's colour tells which image, size and release it is. */
export const colorOf = (index, size, release = 0) => [20 + index * 10, size, 20 + release * 4];

export const SIZES = [16, 32, 64];

export function iconFiles(count, releases = {}) {
  const entries = Array.from({ length: count }, (_, index) =>
    SIZES.map((size) => [
      `${size}x${size}/i${index}.png`,
      png(size, size, `rgb(${colorOf(index, size, releases[index])})`),
    ]),
  );
  return Object.fromEntries(entries.flat());
}

/** The same icons with a manifest as a person would write it. */
export function handWritten(count, releases = {}, extra = {}) {
  const variants = (index) =>
    SIZES.map((size) => ({ url: `${size}x${size}/i${index}.png`, width: size, height: size }));
  const images = Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`i${i}.png`, { width: 16, height: 16, variants: variants(i) }]),
  );
  const files = Object.entries(iconFiles(count, releases)).map(([path, bytes]) => ['img/' + path, bytes]);
  return { ...Object.fromEntries(files), 'img/mri-manifest.json': JSON.stringify({ version: 1, images, ...extra }) };
}

export const icons = (count, size, attributes = '', folder = 'img') =>
  Array.from(
    { length: count },
    (_, i) => `<mri-img src="${folder}/i${i}.png" alt="Icon ${i}" width="${size}" ${attributes}></mri-img>`,
  ).join('');

export const variants = (tab) =>
  tab.evaluate(() => [...document.querySelectorAll('mri-img')].map(({ variant }) => variant));

export const widths = async (tab) => (await variants(tab)).map((variant) => variant?.width ?? 0);

export const settled = (tab, count = Infinity) =>
  until(() =>
    tab.evaluate(
      (most) => [...document.querySelectorAll('mri-img')].slice(0, most ?? undefined).every((each) => each.complete),
      Number.isFinite(count) ? count : null,
    ),
  );

export async function visit(tab, url, count) {
  await tab.goto(url);
  await settled(tab, count);
}

/**
 * A visit on which the page fetches its images by itself. A page waits only a second for its first image to start, so on a
 * busy machine the worker could otherwise come first, and fetch them in the page's place.
 */
export async function visitBeforeWorker({ tab, site }, url, count) {
  const { fault } = site;
  let release;
  const held = new Promise((resolve) => (release = resolve));
  site.fault = (path, ...rest) => (path.endsWith('/mri-sw.js') ? held : fault(path, ...rest));
  await visit(tab, url, count).finally(release);
  site.fault = fault;
}

export const api = (tab, name, ...args) =>
  tab.evaluate(
    async (fn, values) => (await import(new URL('mri-img.js', document.baseURI)))[fn](...values),
    name,
    args,
  );

/** Waits until the worker controls the page, holds this many variants, and has kept the page if it is to. */
export async function takenOver(tab, count) {
  await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
  await until(async () => (await api(tab, 'cacheUsage')).variants === count);
  await until(() =>
    tab.evaluate(
      async () =>
        !navigator.serviceWorker.controller.scriptURL.includes('pages') || !!(await caches.match(location.href)),
    ),
  );
}

/** Waits for the code that comes after a page's first pictures. */
export const deferredCode = (tab) =>
  until(() =>
    tab.evaluate(async () => {
      const entry = performance.getEntriesByType('resource').find(({ name }) => name.includes('/deferred-'));
      return !!entry && !!(await import(entry.name));
    }),
  );

/** Two shots that agree, since a browser may still be decoding or painting what it has loaded. */
export async function screenshot(tab) {
  let last;
  return until(async () => {
    await tab.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    const before = last;
    last = await tab.screenshot();
    return before?.equals(last) && last;
  });
}

/** The colour on screen at the centre of each element. */
export async function colorsOnScreen(tab, selector = 'mri-img') {
  const centres = await tab.evaluate((all) => {
    return [...document.querySelectorAll(all)].map((each) => {
      const { x, y, width, height } = each.getBoundingClientRect();
      return [(x + width / 2) * devicePixelRatio, (y + height / 2) * devicePixelRatio];
    });
  }, selector);
  const at = await pixelsOf(await screenshot(tab));
  return centres.map(([x, y]) => at(x, y));
}

export async function assertShows(tab, count, size, releases = {}) {
  assert.deepEqual(
    await colorsOnScreen(tab),
    Array.from({ length: count }, (_, i) => colorOf(i, size, releases[i])),
  );
}

/** Ends the worker's process. Where the driver cannot, a changed script puts a new one, with nothing in memory, in its place. */
export async function stopWorker(tab, site) {
  if (ENGINE === 'chromium') {
    const session = await tab.puppeteer.createCDPSession();
    await session.send('ServiceWorker.enable');
    await session.send('ServiceWorker.stopAllWorkers');
    return session.detach();
  }
  const { offline, fault } = site;
  const script = await ((site.offline = false), (site.fault = () => undefined), fetch(site.origin + '/mri-sw.js'));
  await site.write({ 'mri-sw.js': (await script.text()) + '\n' });
  await tab.evaluate(async () => {
    const registration = await navigator.serviceWorker.getRegistration();
    const before = registration?.active;
    while (before && (registration.active === before || registration.active.state !== 'activated'))
      await registration.update();
  });
  Object.assign(site, { offline, fault });
}

export const wipeStorage = (tab) =>
  tab.evaluate(async () => {
    for (const { name } of await indexedDB.databases()) {
      await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
    }
  });

/** The variant URLs that the worker's database holds. */
export const storedUrls = (tab) =>
  tab.evaluate(async () => {
    const name = `mri-img ${(await navigator.serviceWorker.getRegistration())?.scope ?? location.origin + '/'}`;
    if (!(await indexedDB.databases()).some((each) => each.name === name)) return [];
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open(name));
    const keys = await result(database.transaction('bodies').objectStore('bodies').getAllKeys());
    database.close();
    return keys;
  });

/** The text of the manifest that the worker serves. With `fresh` it asks the server first. */
export const manifestInWorker = (tab, how = 'manifest') =>
  tab.evaluate(
    async (url) => (await fetch(url, { headers: { accept: 'application/mri+json' } })).text(),
    `img/mri-manifest.json?mri=${how}`,
  );

/** The text of the page that a navigation ends on, or '' for the browser's own error page. */
export async function textAt(tab, url) {
  await tab.goto(url).catch(() => undefined);
  return until(() => tab.evaluate(() => [document.querySelector('main[data-ours]')?.textContent ?? ''])).then(
    ([text]) => text,
  );
}

/** The URLs of the stored images that pages showed without the element. */
export const plainImages = async (tab) =>
  (await storedUrls(tab)).filter((url) => url.endsWith('#plain')).map((url) => url.replace('#plain', ''));

export const isKept = async (tab, url) =>
  tab.evaluate(
    async (each, images) =>
      images.includes(new URL(each, location).href) || !!(await caches.match(each, { ignoreVary: true })),
    url,
    await plainImages(tab),
  );

export const htmlAnswer = (text, headers) => ({
  status: 200,
  body: `<!doctype html><link rel="icon" href="data:,">${TAGS({ manifest: '', worker: '' })}<main data-ours>${text}</main>`,
  headers: { 'content-type': 'text/html', ...headers },
});

/** The keys in the database of what was read from packs: `packs` for a page, `hosts` for a worker. */
export const packKeys = (tab, store) =>
  tab.evaluate(async (storeName) => {
    if (!(await indexedDB.databases()).some(({ name }) => name === 'mri-packs')) return [];
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('mri-packs'));
    return result(database.transaction(storeName).objectStore(storeName).getAllKeys()).finally(() => database.close());
  }, store);

/** Shows a few icons the way of a wall's, from packs: on a page that has met a wall and learned what the host can do. */
export async function showFromPacks(tab, site, html, { folder = 'img' } = {}) {
  const wall = Array.from({ length: 60 }, (_, i) => `<mri-img src="${folder}/i0.png?${i}" alt="" hidden></mri-img>`);
  const manifest = folder + '/mri-manifest.json';
  await tab.goto(await site.page(wall.join(''), { name: 'wall.html', head: TAGS({ manifest, worker: '' }) }));
  await until(() => tab.evaluate(() => localStorage.length));
  await tab.evaluate((text) => void (document.body.innerHTML = text), html);
  await settled(tab);
  await api(tab, 'configure', { worker: 'mri-sw.js?pages' });
}
