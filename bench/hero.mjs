import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../test/support/files.js';
import { TAGS } from '../test/support/site.js';
import { idleMachine, launchChromium, NETWORKS, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, page, PHOTOS } from './site.mjs';

export default async function hero() {
  const { root, images } = await builtSite(await writeFiles({ 'hero.jpg': readFileSync(join(PHOTOS, 'Garden.jpg')) }));
  const markup = images.render({ src: '/img/hero.jpg', alt: '', width: 1200, fetchpriority: 'high' });
  const [plain] = /<img[^>]*>/.exec(markup);
  const tags = TAGS({ worker: 'mri-sw.js' });
  const pages = {
    'native, fetchpriority="high"': page('', plain),
    'native, with our script on the page': page(TAGS({ manifest: '', worker: '' }), plain),
    'mri-img, server markup': page(tags, markup),
    'mri-img, no server markup': page(tags, markup.replace(plain, '')),
    'native, sizes="auto"': page('', plain.replace('eager', 'lazy').replace(/sizes="[^"]*"/, 'sizes="auto"')),
  };
  const names = Object.keys(pages);
  await writeFiles(Object.fromEntries(names.map((name, i) => [`${i}.html`, pages[name]])), root);

  const rows = names.map((name) => ({ '': name }));
  for (const [network, latency] of Object.entries(NETWORKS)) {
    const browser = await launchChromium();
    const times = names.map(() => []);
    for (let round = 0; round <= RUNS * 3; round++) {
      for (const i of names.keys()) {
        const [server, tab] = [await serve(root, latency), await browser.newTab()];
        await idleMachine();
        await tab.goto(`${server.origin}/${i}.html`);
        const time = await tab.evaluate(async () => {
          await document.querySelector('mri-img, img').decode();
          const entries = await new Promise((resolve) =>
            new PerformanceObserver(resolve).observe({ type: 'largest-contentful-paint', buffered: true }),
          );
          if (document.querySelector('mri-img')) await navigator.serviceWorker.ready;
          return entries.getEntries().at(-1).startTime;
        });
        if (round) times[i].push(time);
        await tab.close();
        server.close();
      }
    }
    await browser.close();
    rows.forEach(
      (row, i) =>
        (row[network] = `${median(times[i]).toFixed(0)} ms (${(median(times[i]) / median(times[0])).toFixed(2)})`),
    );
  }
  printTable('Hero LCP, first visit (ratio to native)', rows);
}
