import { readFileSync } from 'node:fs';
import { ICONS, writeFiles } from '../test/support/files.js';
import { TAGS } from '../test/support/site.js';
import { launchChromium, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, page } from './site.mjs';

/** Adds the elements, and waits until all have their size and those in view their picture. */
const add = (tab, names, count) =>
  tab.evaluate(
    async (all, total) => {
      const elements = Array.from({ length: total }, (_, i) =>
        Object.assign(document.createElement('mri-img'), { src: '/img/' + all[i % all.length], alt: '' }),
      );
      const each = (list, type) =>
        Promise.all(
          list.map((element) => new Promise((resolve) => element.addEventListener(type, resolve, { once: true }))),
        );
      const ready = Promise.all([each(elements, 'mri-size'), each(elements.slice(0, 1000), 'load')]);
      document.body.append(...elements);
      await ready;
      await new Promise((resolve) => requestIdleCallback(resolve));
    },
    names,
    count,
  );

/** Work that waits for the first images, and files that were read ahead, are gone by then. */
const AFTERMATH_MS = 3500;

async function run(browser, origin, names, count) {
  const tab = await browser.newTab();
  const session = await tab.puppeteer.createCDPSession();
  const read = async () => (await session.send('HeapProfiler.collectGarbage'), tab.puppeteer.metrics());
  async function clear() {
    await tab.evaluate(() => document.body.replaceChildren());
    await new Promise((resolve) => setTimeout(resolve, AFTERMATH_MS));
  }
  await tab.goto(origin + '/');
  // The manifest, the lazy chunks and compiled code belong to the page, not to the elements.
  await add(tab, names, 2000);
  await clear();
  const start = await read();
  await add(tab, names, count);
  const full = await read();
  await clear();
  await read();
  const end = await read();
  await tab.close();
  const rise = (field, at = full) => at[field] - start[field];
  return {
    script: rise('ScriptDuration') * 1000,
    task: rise('TaskDuration') * 1000,
    heap: rise('JSHeapUsedSize') / 1e6,
    layouts: rise('LayoutCount'),
    left: rise('JSHeapUsedSize', end) / 1e6,
    nodes: rise('Nodes', end),
  };
}

export default async function elements() {
  const { root, manifest } = await builtSite(ICONS);
  const names = JSON.parse(readFileSync(manifest)).rows.map(([name]) => name);
  await writeFiles({ 'index.html': page(TAGS({ worker: 'mri-sw.js' }), '') }, root);
  const [browser, server] = [await launchChromium(), await serve(root)];
  const results = { 1000: [], 10000: [] };
  for (let round = 0; round < Math.ceil(RUNS / 2); round++) {
    for (const count of [1000, 10000]) results[count].push(await run(browser, server.origin, names, count));
  }
  await browser.close();
  server.close();
  const fields = {
    script: 'Script, ms',
    task: 'Main thread, ms',
    heap: 'Heap, MB',
    layouts: 'Layouts',
    left: 'Heap left after removal, MB',
    nodes: 'Nodes left after removal',
  };
  printTable(
    'Many elements',
    Object.entries(fields).map(([field, label], i) => {
      const [few, many] = [1000, 10000].map((count) => median(results[count].map((result) => result[field])));
      return {
        '': label,
        '1,000': +few.toFixed(2),
        '10,000': +many.toFixed(2),
        Ratio: i < 3 ? (many / few).toFixed(1) : '',
      };
    }),
  );
}
