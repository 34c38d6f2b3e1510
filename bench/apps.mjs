// `mri-img site` on sites that routers, frameworks and lazy loaders fill, and on a page with very many images.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { adoptSite } from '../dist/src/node/markup/index.js';
import { APP_SITES, readAppPage, visitApp, watchErrors } from '../test/support/app-sites.js';
import { ROOT, tempFolder, writeFiles } from '../test/support/files.js';
import { DESKTOP_SCREEN, differences, isAllKept, PHONE_SCREEN } from '../test/support/read-page.js';
import { until } from '../test/support/until.js';
import { withJampack } from './jampack.mjs';
import { idleMachine, launchChromium, serve } from './network.mjs';
import { PHOTOGRAPHS } from './pictures.mjs';
import { median, printTable, RUNS } from './report.mjs';

const WIDTHS = { Dune: 1600, LadyBird: 2400, Storm: 1600, TwoWings: 2400, Garden: 1600 };
const IS_COUNTED = /\.(jpe?g|png|webp|avif)$|\/mri-site/;
const HOST = { latency: 150 };

const photo = (name, width) =>
  sharp(PHOTOGRAPHS.find((each) => each.name === name).path)
    .resize(width)
    .jpeg({ quality: 85 })
    .toBuffer();

async function prepare(name) {
  const original = join(ROOT, '.cache/apps', name);
  if (!existsSync(original)) {
    cpSync(await APP_SITES[name](await Promise.all(Object.entries(WIDTHS).map((each) => photo(...each)))), original, {
      recursive: true,
    });
  }
  const [ours, offline] = [tempFolder(), tempFolder()];
  await adoptSite(original, { out: ours });
  await adoptSite(original, { out: offline, offline: true });
  return { original, jampack: await withJampack(name, original), ours, offline };
}

async function visit(browser, root, afterwards) {
  const [server, tab] = [await serve(root, HOST), await browser.newTab()];
  const errors = watchErrors(tab);
  const pages = await visitApp(tab, server.origin);
  const sum = (test) =>
    server.log.reduce((total, { path, sent, status }) => total + (status === 200 && test.test(path) ? sent : 0), 0);
  const figures = { pages, errors: [...errors], bytes: sum(IS_COUNTED), html: sum(/(\/|\.html)$/) };
  if (process.env.VERBOSE)
    console.error(
      root,
      server.log.filter(({ path }) => IS_COUNTED.test(path)).map(({ path, sent }) => `${path} ${sent}`),
    );
  figures.after = await afterwards?.(tab, server);
  await tab.close();
  server.close();
  return figures;
}

/** The worker has what it needs once the host has been asked for nothing for a while. */
async function reloadOffline(tab, server) {
  await until(async () => (await isAllKept(tab)) && performance.now() - server.log.at(-1).at > 1000);
  server.close();
  await tab.goto(await tab.evaluate(() => location.href));
  return readAppPage(tab);
}

async function weigh(browsers, name) {
  const roots = await prepare(name);
  const row = { '': name, original: 0, jampack: 0, 'mri-img': 0, sound: 0 };
  for (const browser of browsers) {
    const [original, jampack, ours] = [
      await visit(browser, roots.original),
      await visit(browser, roots.jampack),
      await visit(browser, roots.ours),
    ];
    const { after } = await visit(browser, roots.offline, reloadOffline);
    const faults = [
      ...original.pages.flatMap((page, i) => differences(page, ours.pages[i])),
      ...ours.errors.filter((error) => !original.errors.includes(error)),
      ...differences(original.pages[2], after).map((line) => `offline: ${line}`),
    ];
    for (const fault of faults) console.error(`${name}: ${fault}`);
    row.original += original.bytes;
    row.jampack += jampack.bytes;
    row['mri-img'] += ours.bytes + ours.html - original.html;
    row.sound += Number(!faults.length);
  }
  return row;
}

/** The main thread's time, from the top of a long page to its end. */
async function scrollTime(browser, root) {
  const [server, tab] = [await serve(root), await browser.newTab()];
  await tab.goto(server.origin + '/');
  await idleMachine();
  const before = await tab.puppeteer.metrics();
  await tab.evaluate(async () => {
    while (scrollY + innerHeight < document.documentElement.scrollHeight - 1) {
      scrollBy(0, 100);
      await new Promise(requestAnimationFrame);
    }
  });
  const after = await tab.puppeteer.metrics();
  await tab.close();
  server.close();
  return (after.TaskDuration - before.TaskDuration) * 1000;
}

async function manyImages(browser, photoCount) {
  const tags = Array.from(
    { length: 2000 },
    (_, i) => `<img src="${i % photoCount}.jpg" width="200" height="125" alt="">`,
  );
  const photos = PHOTOGRAPHS.slice(0, photoCount).map(({ name }, i) => [`${i}.jpg`, photo(name, 600)]);
  const original = await writeFiles({
    'index.html': `<!doctype html><link rel="icon" href="data:,">${tags.join('\n')}`,
    ...Object.fromEntries(photos),
  });
  const ours = tempFolder();
  await adoptSite(original, { out: ours });
  const times = [[], []];
  for (let run = 0; run < Math.min(RUNS, 3); run++) {
    for (const [i, root] of [original, ours].entries()) times[i].push(await scrollTime(browser, root));
  }
  const [before, after] = times.map(median);
  printTable(`Main-thread ms while scrolling through 2,000 images of ${photoCount} photos`, [
    { original: Math.round(before), 'mri-img': Math.round(after), Ratio: (after / before).toFixed(2) },
  ]);
}

export default async function apps() {
  const isWanted = (name) => new RegExp(process.env.ONLY ?? '').test(name);
  const browsers = await Promise.all([PHONE_SCREEN, DESKTOP_SCREEN].map(launchChromium));
  const rows = [];
  for (const name of Object.keys(APP_SITES).filter(isWanted)) rows.push(await weigh(browsers, name));
  const all = rows.reduce(
    (sum, row) => Object.fromEntries(Object.keys(row).map((key) => [key, key ? (sum[key] ?? 0) + row[key] : 'All'])),
    {},
  );
  const shown = ({ sound, ...row }) => ({
    ...Object.fromEntries(Object.entries(row).map(([key, value]) => [key, key ? Math.round(value / 1000) : value])),
    'Against the original': (row['mri-img'] / row.original).toFixed(2),
    'Against jampack': (row['mri-img'] / row.jampack).toFixed(2),
    'Visits as they were, offline too': sound,
  });
  if (rows.length)
    printTable(
      'KB of pictures and of the tool’s files, three pages by clicks, on a phone and a desktop',
      [...rows, all].map(shown),
    );
  for (const count of isWanted('Many images') ? [2, 20] : []) await manyImages(browsers[1], count);
  await Promise.all(browsers.map((browser) => browser.close()));
}
