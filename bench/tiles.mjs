import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseManifest } from '../dist/src/core/index.js';
import { ROOT, tempFolder, writeFiles } from '../test/support/files.js';
import { finish } from '../test/support/run.js';
import { until } from '../test/support/until.js';
import { idleMachine, launchChromium, NETWORKS, PHONE, serve } from './network.mjs';
import { median, printTable, RUNS } from './report.mjs';
import { INIT_TAGS, page, PHOTOS, siteWithScripts } from './site.mjs';

/** The project's own. The one installed here is eleventy-img's, and older. */
const sharp = createRequire(ROOT)('sharp');

const VIEWS = 50;
const FRAME = '<div id="frame" style="width:800px;height:600px;overflow:hidden">';
const openSeadragon = readFileSync(
  join(import.meta.dirname, 'node_modules/openseadragon/build/openseadragon/openseadragon.min.js'),
);

const viewerPage =
  (immediateRender) =>
  (dzi, [x, y]) =>
    page(
      '<script src="/mri-files/openseadragon.js"></script>',
      `${FRAME}</div><script>
      const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      const viewer = OpenSeadragon({ id: 'frame', tileSources: '${dzi}', showNavigationControl: false, immediateRender: ${immediateRender}, drawer: 'canvas' });
      view = async (x, y) => {
        const item = viewer.world.getItemAt(0);
        const loaded = new Promise((resolve) => item.addHandler('fully-loaded-change', ({ fullyLoaded }) => fullyLoaded && resolve()));
        viewer.viewport.fitBounds(item.imageToViewportRectangle(x, y, 800, 600), true);
        await loaded;
        await frame();
      };
      first = new Promise((resolve) => viewer.addHandler('open', () => resolve(view(${x}, ${y})))).then(() => performance.now());
    </script>`,
    );

/** Each page has `view(x, y)`, which resolves in the frame after a view at 1:1 has all its tiles, and starts with `first`. */
const CONTENDERS = {
  'mri-img': (_dzi, [x, y]) =>
    page(
      INIT_TAGS,
      `${FRAME}<mri-img src="/img/large.jpg" alt="" style="display:block;translate:-${x}px -${y}px"></mri-img></div><script>
      const image = document.querySelector('mri-img');
      const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      const place = () => image.shadowRoot?.querySelector('div canvas')?.style.transform;
      async function sharp(before) {
        while (place() === before || image.status?.source?.detail()?.missing !== 0) await frame();
        await frame();
      }
      first = sharp().then(() => performance.now());
      view = (x, y) => { const before = place(); image.style.translate = -x + 'px ' + -y + 'px'; return sharp(before) };
    </script>`,
    ),
  OpenSeadragon: viewerPage(false),
  'OpenSeadragon, with no coarser levels': viewerPage(true),
};

/** A mosaic of real photographs at their own resolution, mirrored outward to the size wanted. */
async function largePhoto(width, height) {
  const names = readdirSync(PHOTOS)
    .filter((name) => name.endsWith('.jpg'))
    .sort();
  const cells = await Promise.all(
    names.map((name) => sharp(join(PHOTOS, name)).resize(1800, 1200, { withoutEnlargement: false }).toBuffer()),
  );
  const mosaic = await sharp(
    Array.from({ length: 25 }, (_, i) => cells[i % cells.length]),
    { join: { across: 5 } },
  )
    .jpeg({ quality: 95 })
    .toBuffer();
  const source = tempFolder();
  await sharp(mosaic, { limitInputPixels: false })
    .extend({ right: width - 9000, bottom: height - 6000, extendWith: 'mirror' })
    .jpeg({ quality: 90, optimiseCoding: false })
    .toFile(join(source, 'large.jpg'));
  return source;
}

async function tiledSite(width, height, start) {
  const [source, root] = [await largePhoto(width, height), siteWithScripts()];
  const job = `const { build } = await import('./dist/src/node/build/index.js');
    const { milliseconds, errors } = await build(${JSON.stringify({ source, out: join(root, 'img'), tiles: true, cache: root + '-cache' })});
    if (errors.length) throw new Error(errors[0].message);
    const { peakMemory } = await import('${import.meta.resolve('./peak-memory.mjs')}');
    console.log(JSON.stringify({ milliseconds, peak: peakMemory() / 2 ** 20 }))`;
  const { code, stdout, output } = await finish(process.execPath, ['--input-type=module', '-e', job], { cwd: ROOT });
  if (code) throw new Error(output);
  const { tiles } = parseManifest(readFileSync(join(root, 'img/mri-manifest.json')), 'http://site.invalid/img/').get(
    'large.jpg',
  );
  const pages = Object.values(CONTENDERS).map((write, i) => [`${i}.html`, write(new URL(tiles.url).pathname, start)]);
  await writeFiles({ ...Object.fromEntries(pages), 'mri-files/openseadragon.js': openSeadragon }, root);
  return { root, whole: tiles.facts.bytes, ...JSON.parse(stdout) };
}

async function twoViews(browser, root, network, i) {
  const server = await serve(root, network);
  const tab = await browser.newTab();
  await idleMachine();
  await tab.goto(`${server.origin}/${i}.html`);
  const first = await tab.evaluate(() => window.first);
  if (!i) await until(() => tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'), 60_000);
  await idleMachine();
  const second = await tab.evaluate(async () => {
    const started = performance.now();
    await window.view(6100, 3900);
    return performance.now() - started;
  });
  await idleMachine();
  await tab.close();
  server.close();
  const sent = (entries) => entries.reduce((sum, entry) => sum + entry.sent, 0) / 1000;
  return {
    first,
    second,
    images: sent(server.log.filter(({ path }) => /\.(jpe?g|webp)$/.test(path))),
    all: sent(server.log),
  };
}

async function compare() {
  const { root, whole } = await tiledSite(9000, 6000, [2300, 1500]);
  const names = Object.keys(CONTENDERS);
  for (const [label, network] of Object.entries({ ...NETWORKS, phone: PHONE })) {
    const browser = await launchChromium();
    const results = names.map(() => []);
    // The first round warms the browser up, and is dropped.
    for (let round = 0; round <= RUNS; round++) {
      for (const i of names.keys()) results[i].push(await twoViews(browser, root, network, i));
    }
    await browser.close();
    const of = (i, field) => median(results[i].slice(1).map((result) => result[field])).toFixed(0);
    printTable(
      `Two views of 54 megapixels (${(whole / 1e6).toFixed(1)} MB): ${label}`,
      names.map((name, i) => ({
        '': name,
        'First sharp, ms': of(i, 'first'),
        'Second sharp, ms': of(i, 'second'),
        'Image KB': of(i, 'images'),
        'KB in all': of(i, 'all'),
      })),
    );
  }
}

async function roam(width, height) {
  const { root, milliseconds, peak } = await tiledSite(width, height, [0, 0]);
  const [server, browser] = [await serve(root), await launchChromium()];
  const tab = await browser.newTab();
  await tab.goto(server.origin + '/0.html');
  const held = await tab.evaluate(
    async (count, across, down) => {
      const { variantCache } = await import('/mri-img/image.js');
      const all = [];
      await window.first;
      for (let i = 1; i <= count; i++) {
        await window.view(Math.floor(((i * 0.618) % 1) * across), Math.floor((i / count) * down));
        const canvas = document.querySelector('mri-img').shadowRoot.querySelector('div canvas');
        all.push([variantCache.bytes, canvas.width * canvas.height * 4].map((bytes) => (bytes / 2 ** 20).toFixed(1)));
      }
      return all;
    },
    VIEWS,
    width - 800,
    height - 600,
  );
  await browser.close();
  server.close();
  return {
    Megapixels: ((width * height) / 1e6).toFixed(0),
    'Build, s': (milliseconds / 1000).toFixed(0),
    'Build’s peak memory, MiB': peak.toFixed(0),
    [`Cache after ${VIEWS / 2} views, MiB`]: held[VIEWS / 2 - 1][0],
    [`After ${VIEWS}`]: held.at(-1)[0],
    'Canvas on screen, MiB': held.at(-1)[1],
  };
}

export default async function tiles() {
  const folder = join(ROOT, 'dist/browser/mri-img');
  const chunk = readFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith('tiled-source')),
    ),
  );
  printTable('Script for tiles, gzipped', [
    { 'mri-img’s chunk': gzipSync(chunk).length, OpenSeadragon: gzipSync(openSeadragon).length },
  ]);
  if (process.env.ONLY !== 'memory') await compare();
  if (process.env.ONLY !== 'views')
    printTable('Larger pictures', [await roam(12_500, 8000), await roam(40_000, 25_000)]);
}
