// `mri-img site` on real sites, beside their originals and jampack.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { adoptSite } from '../dist/src/node/markup/index.js';
import { ROOT, tempFolder } from '../test/support/files.js';
import {
  computedStyles,
  DESKTOP_SCREEN,
  differences,
  isAllKept,
  PHONE_SCREEN,
  readToEnd,
  styleDifferences,
} from '../test/support/read-page.js';
import { handbook, REAL_SITES } from '../test/support/real-sites.js';
import { finish } from '../test/support/run.js';
import { until } from '../test/support/until.js';
import { withJampack } from './jampack.mjs';
import { idleMachine, launchChromium, PHONE, serve } from './network.mjs';
import { SHARE } from './pictures.mjs';
import { median, printTable, RUNS } from './report.mjs';

const SITES = { ...REAL_SITES, Handbook: handbook(SHARE) };
const CONTENDERS = ['original', 'jampack', 'mri-img'];
const IMAGE = /\.(jpe?g|png|gif|webp|avif|svg|ico)$/i;

async function prepare(name) {
  const original = await SITES[name].fetch();
  const jampack = await withJampack(name, original);
  const [out, offline] = [tempFolder(), tempFolder()];
  await adoptSite(original, { out });
  await adoptSite(original, { out: offline, offline: true });
  return { original, jampack, 'mri-img': out, offline };
}

async function onVisit(browser, root, page, network, read) {
  const [server, tab] = [await serve(root, network), await browser.newTab()];
  if (network.line) await idleMachine();
  await tab.goto(`${server.origin}/${page}`);
  const figures = await read(tab, server.log);
  await tab.close();
  server.close();
  return figures;
}

/** After one visit, the server goes. Backgrounds count too, by the requests that fail. */
async function worksOffline(browser, root, page, original) {
  const [server, tab] = [await serve(root), await browser.newTab()];
  await tab.goto(`${server.origin}/${page}`);
  await readToEnd(tab);
  await until(() => isAllKept(tab));
  const seen = server.log
    .map(({ path }) => server.origin + path)
    .filter((url) => url.includes('/mri-site/') && IMAGE.test(url));
  server.close();
  await tab.goto(`${server.origin}/${page}`);
  // Places are not compared: a widget whose own request for data fails moves all that is below it.
  const picturesOf = ({ images }) => ({
    height: 0,
    images: images.map((each) => ({ ...each, box: each.box.slice(2) })),
  });
  const found = differences(picturesOf(original), picturesOf(await readToEnd(tab)));
  for (const line of found) console.error(`${page}, offline: ${line}`);
  const loads = (urls) =>
    Promise.all(
      urls.map((src) =>
        Object.assign(new Image(), { src })
          .decode()
          .then(
            () => true,
            () => false,
          ),
      ),
    );
  const areThere = (await tab.evaluate(loads, seen)).every(Boolean);
  await tab.close();
  return !found.length && areThere;
}

/** Ours count its scripts, and all that it adds to the page. */
async function weigh(browsers, roots, pages) {
  const bytes = Object.fromEntries(CONTENDERS.map((name) => [name, 0]));
  const outcome = { bytes, same: 0, offline: 0, visits: 0, worst: 0 };
  for (const [page, browser] of pages.flatMap((each) => browsers.map((one) => [each, one]))) {
    const visits = {};
    for (const name of CONTENDERS) {
      visits[name] = await onVisit(browser, roots[name], page, {}, async (tab, log) => {
        const facts = await readToEnd(tab);
        const sent = (test) => log.reduce((sum, entry) => sum + (test(entry.path) ? entry.sent : 0), 0);
        const isCounted = (path) => IMAGE.test(path) || path.includes('/mri-site/');
        if (process.env.VERBOSE && name === 'mri-img') {
          console.error(page, log.flatMap(({ path, sent }) => (isCounted(path) ? `${path} ${sent}` : [])).join('\n'));
        }
        return {
          facts,
          styles: await computedStyles(tab),
          bytes: sent(isCounted),
          text: sent((path) => /\.(html|css)$/.test(path)),
        };
      });
    }
    const { original, 'mri-img': ours } = visits;
    ours.bytes += ours.text - original.text;
    for (const name of CONTENDERS) bytes[name] += visits[name].bytes;
    const found = [
      ...differences(original.facts, ours.facts),
      ...styleDifferences(original.styles, ours.styles).slice(0, 5),
    ];
    for (const line of found) console.error(`${page}: ${line}`);
    outcome.visits++;
    outcome.offline += Number(await worksOffline(browser, roots.offline, page, original.facts));
    outcome.same += Number(!found.length);
    outcome.worst = Math.max(outcome.worst, ours.bytes / original.bytes);
  }
  return outcome;
}

/** The last entry, once the pictures in view have loaded and been painted. */
const largestPaint = (tab) =>
  tab.evaluate(async () => {
    const isAwaited = (img) => img.checkVisibility() && img.getBoundingClientRect().top < innerHeight && !img.complete;
    while ([...document.images].some(isAwaited)) await new Promise(requestAnimationFrame);
    await new Promise((resolve) => setTimeout(resolve, 700));
    const list = await new Promise((resolve) =>
      new PerformanceObserver(resolve).observe({ type: 'largest-contentful-paint', buffered: true }),
    );
    return list.getEntries().at(-1).startTime;
  });

async function time(phone, roots, page) {
  const times = Object.fromEntries(CONTENDERS.map((name) => [name, []]));
  for (let round = 0; round < Math.min(RUNS, 3); round++) {
    for (const name of CONTENDERS) times[name].push(await onVisit(phone, roots[name], page, PHONE, largestPaint));
  }
  return Object.fromEntries(CONTENDERS.map((name) => [name, median(times[name])]));
}

function printComparison(title, results, figuresOf, more = () => ({})) {
  const row = (name, figures) => ({
    '': name,
    ...Object.fromEntries(CONTENDERS.map((each) => [each, Math.round(figures[each])])),
    'Against the original': (figures['mri-img'] / figures.original).toFixed(2),
    'Against jampack': (figures['mri-img'] / figures.jampack).toFixed(2),
  });
  const sum = (name) => [name, results.reduce((total, each) => total + figuresOf(each)[name], 0)];
  printTable(title, [
    ...results.map((each) => ({ ...row(each.name, figuresOf(each)), ...more([each]) })),
    { ...row('All', Object.fromEntries(CONTENDERS.map(sum))), ...more(results) },
  ]);
}

/** Copies of one real page, with its pictures in the cache, in a process of their own. */
async function manyPages() {
  const root = await REAL_SITES.Creative.fetch();
  const job = `import { adoptSite } from 'mri-img/server';
    const started = performance.now();
    await adoptSite(process.argv[1]);
    const seconds = (performance.now() - started) / 1000;
    const { peakMemory } = await import('${import.meta.resolve('./peak-memory.mjs')}');
    console.log(JSON.stringify({ Seconds: seconds.toFixed(1), 'Peak MB': Math.round(peakMemory() / 1e6) }));`;
  await adoptSite(root, { out: tempFolder() });
  const rows = [];
  for (const pages of [100, 1000]) {
    const folder = tempFolder();
    cpSync(root, folder, { recursive: true });
    for (let i = 1; i < pages; i++) cpSync(join(root, 'index.html'), join(folder, `${i}.html`));
    const { stdout } = await finish(process.execPath, ['--input-type=module', '-e', job, folder], { cwd: ROOT });
    rows.push({ Pages: pages, ...JSON.parse(stdout) });
  }
  printTable('Many pages with the same pictures', rows);
}

export default async function sites() {
  if (!process.env.ONLY) await manyPages();
  const browsers = await Promise.all([PHONE_SCREEN, DESKTOP_SCREEN].map(launchChromium));
  const results = [];
  for (const [name, { pages }] of Object.entries(SITES)) {
    if (!new RegExp(process.env.ONLY ?? '').test(name)) continue;
    const roots = await prepare(name);
    results.push({ name, ...(await weigh(browsers, roots, pages)), lcp: await time(browsers[0], roots, pages[0]) });
  }
  await Promise.all(browsers.map((browser) => browser.close()));
  const inKb = ({ bytes }) => Object.fromEntries(CONTENDERS.map((name) => [name, bytes[name] / 1000]));
  const total = (some, field) => some.reduce((sum, each) => sum + each[field], 0);
  printComparison('KB of images, on a phone and a desktop, scrolled to the end', results, inKb, (some) => ({
    'Worst visit': Math.max(...some.map(({ worst }) => worst)).toFixed(2),
    'Same boxes and styles, and sharp': `${total(some, 'same')} of ${total(some, 'visits')}`,
    'Whole offline': `${total(some, 'offline')} of ${total(some, 'visits')}`,
  }));
  if (RUNS) printComparison('LCP of each first page on the phone’s network, ms', results, ({ lcp }) => lcp);
}
