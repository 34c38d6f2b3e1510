// A feed that recycles 30 elements through 600 pictures, each of which takes its server 100 ms.
import { png, writeFiles } from '../test/support/files.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, serve } from './network.mjs';
import { printTable } from './report.mjs';
import { INIT_TAGS, page, siteWithScripts } from './site.mjs';

const ELEMENTS = 30;
const ROWS = 600;

/** Moves on by five rows a frame. */
async function scroll(elements, rows) {
  const all = [...document.querySelectorAll('mri-img, img')];
  for (let row = 0; row < rows; row++) {
    all[row % elements].src = `/img/${row}.png`;
    if (row % 5 === 4) await new Promise(requestAnimationFrame);
  }
}

async function run(browser, root, tag, hasWorker) {
  const body = await png(300, 200, 'teal');
  const headers = { 'content-type': 'image/png', 'cache-control': 'public, max-age=3600' };
  const route = (path) => (/\d\.png$/.test(path) ? { status: 200, headers, body } : undefined);
  const head = hasWorker ? INIT_TAGS : INIT_TAGS.replace(/<link rel="mri-worker".*?>/, '');
  await writeFiles(
    { 'index.html': page(head, `<${tag} alt="" width="180" height="120"></${tag}>`.repeat(ELEMENTS)) },
    root,
  );
  const [server, tab] = [await serve(root, { latency: 100, isHttp1: true }, route), await browser.newTab()];
  await tab.goto(server.origin + '/');
  if (hasWorker) await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
  await tab.goto(server.origin + '/');
  await until(() =>
    tab.evaluate(() => performance.getEntriesByType('resource').some(({ name }) => /mri-img\//.test(name))),
  );
  await idleMachine();
  await tab.evaluate(scroll, ELEMENTS, ROWS);
  const stopped = performance.now();
  await until(() => tab.evaluate(() => [...document.querySelectorAll('mri-img, img')].every((each) => each.complete)));
  const shown = performance.now();
  await until(() => performance.now() - server.log.at(-1).at > 500);
  await tab.close();
  server.close();
  const late = server.log.filter(({ at, path }) => at > stopped && path.endsWith('.png'));
  return {
    'Rows fetched after it stops': late.length,
    'Of those, rows that have gone': late.filter(({ path }) => /\d+/.exec(path)[0] < ROWS - ELEMENTS).length,
    'Until the last rows show, ms': Math.round(shown - stopped),
  };
}

export default async function feed() {
  const root = siteWithScripts();
  await writeFiles(
    { 'img/mri-manifest.json': '{ "version": 1, "unlisted": true, "template": "{path}?w={width}" }' },
    root,
  );
  const browser = await launchChromium();
  printTable(`${ELEMENTS} elements recycled through ${ROWS} pictures, over HTTP/1.1`, [
    { '': '<img>', ...(await run(browser, root, 'img', false)) },
    { '': 'mri-img', ...(await run(browser, root, 'mri-img', false)) },
    { '': 'mri-img under its worker', ...(await run(browser, root, 'mri-img', true)) },
  ]);
  await browser.close();
}
