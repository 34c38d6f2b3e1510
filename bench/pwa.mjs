// The PWA example beside the same app made with vite-imagetools, lucide-react and Workbox.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { listFiles, ROOT, tempFolder } from '../test/support/files.js';
import { shell, start } from '../test/support/run.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, serve } from './network.mjs';
import { assertInstalled, PHOTOGRAPHS } from './pictures.mjs';
import { median, printTable, RUNS } from './report.mjs';

const EXAMPLE = join(ROOT, 'examples/pwa');

const USUAL = {
  'vite.config.js': `import { imagetools } from 'vite-imagetools';
    import { VitePWA } from 'vite-plugin-pwa';
    const images = { urlPattern: /\\.avif$/, handler: 'CacheFirst', options: { cacheName: 'images', expiration: { maxEntries: 200 } } };
    export default {
      plugins: [imagetools(), VitePWA({ manifest: { name: 'Albums' }, workbox: { runtimeCaching: [images] } })],
      test: { environment: 'jsdom' },
    };`,
  'src/images.tsx': `import { Download, House, Mountain, Trash } from 'lucide-react';
    import { useEffect, useState } from 'react';
    const ICONS = { download: Download, house: House, mountain: Mountain, trash: Trash };
    export const Icon = ({ name }) => { const Drawn = ICONS[name]; return <Drawn />; };
    export const Photo = ({ url, alt }) => <img className="photo" src={url.split(' ')[0]} srcSet={url} sizes="300px" alt={alt} />;
    export function SaveButton({ name, urls }) {
      const [isSaved, setSaved] = useState(false);
      useEffect(() => void globalThis.caches?.has(name).then(setSaved), [name]);
      async function toggle() {
        if (isSaved) await caches.delete(name);
        else await (await caches.open(name)).addAll(urls.map((url) => url.split(' ')[0]));
        setSaved(!isSaved);
      }
      return <button onClick={toggle}><Icon name={isSaved ? 'trash' : 'download'} /> {isSaved ? 'Remove' : 'Save'} {name}</button>;
    }`,
};

/** A copy of the example with its own, empty cache. */
function project(isOurs, photos, hasButton = true) {
  const root = tempFolder();
  cpSync(EXAMPLE, root, {
    recursive: true,
    filter: (path) => !/(dist|photos|node_modules|tsconfig\.json)$/.test(path),
  });
  const edit = (path, ...change) =>
    writeFileSync(join(root, path), readFileSync(join(root, path), 'utf8').replace(...change));
  mkdirSync(join(root, 'node_modules'));
  for (const [from, names] of [
    ['examples', readdirSync(join(ROOT, 'examples/node_modules')).filter((name) => !/^\.(cache|vite)/.test(name))],
    ['bench', ['vite-imagetools']],
  ]) {
    for (const name of names) symlinkSync(join(ROOT, from, 'node_modules', name), join(root, 'node_modules', name));
  }
  // A link would make it use the React beside it.
  cpSync(join(ROOT, 'bench/node_modules/lucide-react'), join(root, 'node_modules/lucide-react'), { recursive: true });
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(root, 'tsconfig.json'), '{ "compilerOptions": { "jsx": "react-jsx" } }');
  mkdirSync(join(root, 'src/photos'));
  photos.forEach((bytes, i) => writeFileSync(join(root, `src/photos/${i}.jpg`), bytes));
  if (!isOurs) {
    for (const [path, text] of Object.entries(USUAL)) writeFileSync(join(root, path), text);
    edit('src/App.tsx', 'eager: true', "eager: true, query: '?w=320;640;960;1280&format=avif&as=srcset'");
    edit('src/App.test.tsx', /\.getAttribute\('src'\).*/, ');');
  }
  if (!hasButton) edit('src/App.tsx', /<SaveButton.*/, '');
  return root;
}

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function cold(root, work) {
  const times = [];
  for (let run = 0; run < Math.min(RUNS, 3); run++) {
    for (const name of ['.cache', '.vite']) rmSync(join(root, 'node_modules', name), { recursive: true, force: true });
    await idleMachine();
    mkdirSync(join(root, 'node_modules/.cache'));
    times.push(await work(root));
  }
  return median(times).toFixed(1);
}

async function untilListening(root) {
  const server = start(process.execPath, ['node_modules/vite/bin/vite.js', '--port', '0'], { cwd: root });
  return seconds(() => until(() => server.output.includes('Local'))).finally(server.stop);
}

const oneTest = (root) => seconds(() => shell('node node_modules/vitest/vitest.mjs run', root));
const build = (root) => seconds(() => shell('node node_modules/vite/bin/vite.js build', root));

/** One visit at 1x, and then a reload with no network. */
async function visit(browser, root) {
  const [server, tab] = [await serve(join(root, 'dist')), await browser.newTab()];
  const shown = () =>
    tab.evaluate(() => {
      const photos = [...document.querySelectorAll('.photo')];
      return (
        photos.length &&
        photos.every((each) => each.complete) && [
          photos.filter((each) => each.currentSrc && (each.variant ?? each.naturalWidth)).length,
        ]
      );
    });
  await tab.goto(server.origin + '/');
  await until(shown);
  await tab.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  await until(() => performance.now() - server.log.at(-1).at > 2500);
  const bytes = (test) =>
    [
      ...new Map(
        server.log
          .filter(({ path, status }) => status === 200 && test.test(path))
          .map(({ path, sent }) => [path, sent]),
      ).values(),
    ].reduce((sum, sent) => sum + sent, 0);
  server.close();
  await (await tab.puppeteer.createCDPSession()).send('Network.clearBrowserCache');
  await tab.goto(server.origin + '/');
  const [offline] = await until(shown);
  await tab.close();
  return { scripts: bytes(/\.js$/), photo: bytes(/\.(avif|webp|jpg)$/) / 3, offline };
}

export default async function pwa() {
  assertInstalled();
  const six = await Promise.all(
    PHOTOGRAPHS.slice(0, 6).map(({ path }) => sharp(path).resize(1600).jpeg({ quality: 85 }).toBuffer()),
  );
  const many = Array.from({ length: 200 }, (_, i) => Buffer.concat([six[i % 6], Buffer.from(`${i}`)]));
  const browser = await launchChromium();
  const kb = (bytes) => (bytes / 1000).toFixed(1);
  const rows = [];
  for (const [name, isOurs] of Object.entries({ 'The usual stack': false, 'mri-img': true })) {
    const root = project(isOurs, six);
    const row = { '': name, '`vite` listens, s': await cold(root, untilListening) };
    row['With 200 photos'] = await cold(project(isOurs, many), untilListening);
    row['One test, s'] = await cold(root, oneTest);
    row['Files that it encoded'] = listFiles(join(root, 'node_modules/.cache')).length;
    row['Build, s'] = (await build(root)).toFixed(1);
    const { scripts, photo, offline } = await visit(browser, root);
    const plain = project(isOurs, six, false);
    cpSync(join(root, 'node_modules/.cache'), join(plain, 'node_modules/.cache'), { recursive: true });
    await build(plain);
    const withoutButton = await visit(browser, plain);
    rows.push({
      ...row,
      'A photo, KB': kb(photo),
      Offline: `${offline} of 3`,
      'Scripts, KB': kb(withoutButton.scripts),
      'With "Save"': kb(scripts),
    });
  }
  await browser.close();
  printTable('A Vite app that works offline', rows);
}
