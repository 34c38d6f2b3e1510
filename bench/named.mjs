// Named icons: their bytes from a CDN and in a Vite app, a large table, and the cost of a change.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build as viteBuild } from 'vite';
import { build } from '../dist/src/node/build/index.js';
import mriImg from '../dist/src/node/vite/index.js';
import { api, storedUrls } from '../test/support/e2e.js';
import { LUCIDE, ROOT, tempFolder, writeFiles } from '../test/support/files.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { builtSite, ICON_TAGS, INIT_TAGS, page, timer } from './site.mjs';

const peer = (path) => join(import.meta.dirname, 'node_modules', path);
const iconify = JSON.parse(readFileSync(peer('@iconify-json/lucide/icons.json')));
const ALL = readdirSync(LUCIDE)
  .map((name) => name.slice(0, -4))
  .filter((name) => name in iconify.icons && !/\d/.test(name));
const scattered = (count) => Array.from({ length: count }, (_, i) => ALL[Math.floor((i * ALL.length) / count)]);
const sent = (log) => log.reduce((sum, entry) => sum + entry.sent, 0) / 1000;

/** All that a first visit downloads until the page is idle. */
async function visit(browser, root) {
  const [server, tab] = [await serve(root), await browser.newTab()];
  await tab.goto(server.origin + '/');
  await tab.evaluate(() => window.shown);
  await idleMachine();
  await tab.close();
  server.close();
  return server.log;
}

async function fromCdn(browser, root) {
  const body = scattered(30).map((name) => `<mri-img icon="ui:${name}"></mri-img>`);
  await writeFiles({ 'index.html': page(timer(30) + ICON_TAGS, body.join('')) }, root);
  return sent((await visit(browser, root)).slice(1));
}

async function inViteApp(browser, imports, icons, plugins = []) {
  const root = await writeFiles({
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="/main.jsx"></script>',
    'package.json': '{ "dependencies": { "@iconify-json/lucide": "1" } }',
    'main.jsx': `import { createRoot } from 'react-dom/client'; ${imports}
      createRoot(document.getElementById('app')).render(<main>${icons.join('')}</main>);`,
  });
  mkdirSync(join(root, 'node_modules'));
  const link = (name, target) => symlinkSync(target, join(root, 'node_modules', name));
  for (const name of ['react', 'react-dom']) link(name, join(ROOT, 'examples/node_modules', name));
  link('@iconify-json', peer('@iconify-json'));
  link('mri-img', ROOT);
  cpSync(peer('lucide-react'), join(root, 'node_modules/lucide-react'), { recursive: true });
  await viteBuild({ root, plugins, configFile: false, logLevel: 'error' });
  return sent(await visit(browser, join(root, 'dist')));
}

async function addedToViteApp(browser) {
  const names = scattered(20);
  const components = names.map((name) => name.replace(/(^|-)(.)/g, (...[, , letter]) => letter.toUpperCase()));
  const none = await inViteApp(browser, '', []);
  return [
    (await inViteApp(
      browser,
      '',
      names.map((name) => `<mri-img icon="lucide:${name}" />`),
      [mriImg()],
    )) - none,
    (await inViteApp(
      browser,
      `import { ${components} } from 'lucide-react';`,
      components.map((name) => `<${name} />`),
    )) - none,
  ];
}

/** Runs in the page. It renders 500 rows of three icons afresh or sorts them, and says whether the next frame lacks icons. */
async function changeTable(icons, isSorted) {
  const body = document.querySelector('tbody');
  if (isSorted) body.append(...[...body.children].reverse());
  else
    body.innerHTML = Array.from(
      { length: 500 },
      (_, row) => `<tr><td>Row ${row}${[0, 1, 2].map((i) => `<td>${icons[(row * 3 + i) % icons.length]}`).join('')}`,
    ).join('');
  await new Promise(requestAnimationFrame);
  const isBlank = [body.firstChild, body.lastChild].some(
    ({ lastChild: { firstChild } }) => !(firstChild.shadowRoot ?? firstChild.parentNode).querySelector('svg'),
  );
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return isBlank;
}

async function table(browser, root) {
  const names = scattered(30);
  const kinds = [
    names.map((name) => /<svg[^]*/.exec(readFileSync(join(LUCIDE, name + '.svg'), 'utf8'))[0].replace(/>\s+/g, '>')),
    names.map((name) => `<mri-img icon="ui:${name}"></mri-img>`),
  ];
  const style = '<style>body { line-height: 1.4 !important } mri-img { font-size: 24px }</style>';
  await writeFiles(
    { 'index.html': page(timer(30) + ICON_TAGS + style, kinds[1].join('') + '<table><tbody></table>') },
    root,
  );
  const server = await serve(root);
  const times = kinds.map(() => [[], []]);
  let blankFrames = 0;
  for (const [kind, icons] of [...kinds.entries(), ...kinds.entries()]) {
    const tab = await browser.newTab();
    await tab.goto(server.origin + '/');
    await tab.evaluate(() => window.shown);
    await tab.evaluate(changeTable, icons, false);
    for (let round = 0; round < RUNS * 4; round++) {
      const before = await tab.puppeteer.metrics();
      blankFrames += await tab.evaluate(changeTable, icons, round % 2 === 1);
      times[kind][round % 2].push(((await tab.puppeteer.metrics()).TaskDuration - before.TaskDuration) * 1000);
    }
    await tab.close();
  }
  server.close();
  const [inline, ours] = times.map((each) => each.map(median));
  return ['Render', 'Sort'].map((name, i) => ({
    '': name,
    'Inline SVG, ms': inline[i].toFixed(0),
    'By name, ms': ours[i].toFixed(0),
    Ratio: (ours[i] / inline[i]).toFixed(2),
    'Blank frames': blankFrames,
  }));
}

async function afterChange(browser, options) {
  const source = tempFolder();
  cpSync(LUCIDE, source, { recursive: true });
  const { root } = await builtSite(source, options);
  await writeFiles({ 'index.html': page(INIT_TAGS, '<mri-img src="/img/save.svg" alt=""></mri-img>') }, root);
  const [server, tab] = [await serve(root), await browser.newTab()];
  await tab.goto(server.origin + '/');
  await until(async () => (await storedUrls(tab)).length);
  await api(tab, 'prefetch', { manifest: '/img/mri-manifest.json' });
  const before = new Set(await storedUrls(tab));
  await writeFiles(
    { 'heart.svg': readFileSync(join(source, 'heart.svg'), 'utf8').replace('</svg>', '<path d="M1 1h2"/>$&') },
    source,
  );
  await build({ source, out: join(root, 'img'), ...options });
  server.log.length = 0;
  await tab.goto(server.origin + '/');
  await until(async () => (await storedUrls(tab)).some((url) => !before.has(url)));
  await idleMachine();
  await tab.close();
  server.close();
  return sent(server.log.filter(({ path }) => path.startsWith('/img/')));
}

export default async function named() {
  const { root } = await builtSite(LUCIDE, { prefix: 'ui' });
  const browser = await launchChromium();
  printTable('A table of 1,500 icons, main thread', await table(browser, root));
  const [ours, lucideReact] = await addedToViteApp(browser);
  const rows = {
    'All but the page, until 30 icons show': await fromCdn(browser, root),
    'Added to a Vite app by 20 icons': ours,
    'The same with lucide-react': lucideReact,
    'Fetched again after one icon of a saved set changes': await afterChange(browser, { prefix: 'ui' }),
    'The same for a set with no prefix': await afterChange(browser, { monochrome: ['*'] }),
  };
  await browser.close();
  printTable(
    'Lucide by name',
    Object.entries(rows).map(([name, kilobytes]) => ({ '': name, KB: kilobytes.toFixed(1) })),
  );
}
