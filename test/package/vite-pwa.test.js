import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import mriImg, { pwaIntegration } from 'mri-img/vite';
import { build, createServer } from 'vite';
import { VitePWA } from '../../examples/node_modules/vite-plugin-pwa/dist/index.js';
import { adoptedChecks, photo, PHOTOS } from '../support/adopted.js';
import { iconFiles, icons, isKept, storedUrls, plainImages, useBrowser } from '../support/e2e.js';
import { QUICKLY, writeFiles } from '../support/files.js';
import { until } from '../support/until.js';
import { precacheOf, viteApp } from '../support/vite-app.js';

const OWN_WORKER = { strategies: 'injectManifest', srcDir: 'src', filename: 'sw.js' };
const workerFile = (route) => ({
  'src/sw.js': `import { registerImageRoute } from 'mri-img/sw';
    import { precacheAndRoute } from 'workbox-precaching';
    ${route ? 'registerImageRoute();' : ''} precacheAndRoute(self.__WB_MANIFEST);`,
});

describe('vite-plugin-pwa', () => {
  const t = useBrowser();
  const { shows } = adoptedChecks(t);

  const pwaApp = (ours, theirs, files) =>
    viteApp([mriImg({ ...QUICKLY, ...ours }), VitePWA({ integration: pwaIntegration(), ...theirs })], files);
  const deploy = (config) => build({ ...config, build: { outDir: t.site.root, emptyOutDir: true } });
  const stores = (count) => until(async () => (await storedUrls(t.tab)).length === count);
  const precached = () => precacheOf(t.site.root).map(({ url }) => url);

  for (const [name, options] of [
    ['generateSW', {}],
    ['injectManifest', OWN_WORKER],
  ]) {
    it(`with ${name} keeps a photo after one visit, and icons that were never shown`, async () => {
      const config = await pwaApp({}, options, workerFile(true));
      await deploy(config);
      assert.deepEqual(config.warnings, []);
      assert.deepEqual(
        precached().filter((url) => /mri-(files|route|sw)|tiled|provider|written|packs|thumbhash/.test(url)),
        [],
      );
      await t.tab.goto(t.site.origin);
      await stores(1);
      t.site.offline = true;
      await t.tab.goto(t.site.origin);
      await t.tab.evaluate(() => window.showIcons());
      await shows(['red', 'blue', 'blue'], 'mri-img');
    });
  }

  for (const [name, options] of [
    ['generateSW', {}],
    ['injectManifest', OWN_WORKER],
  ]) {
    it(`with ${name} keeps the code of a feature that the app uses without naming it`, async () => {
      const main = `import src from './red café.jpg';
        document.body.innerHTML = '<mri-img width="150" alt="" src="' + src + '" ' + atob('ZWZmZWN0') + '="tinted(rgb(30 60 200), 1)"></mri-img>';`;
      await deploy(await pwaApp({}, options, { ...workerFile(true), 'src/main.js': main }));
      await t.tab.goto(t.site.origin);
      await stores(1);
      await until(() => isKept(t.tab, t.site.log.find(({ path }) => path.includes('effect-source')).path));
      t.site.offline = true;
      await t.tab.goto(t.site.origin);
      await shows(['blue'], 'mri-img');
    });
  }

  it('precaches no variant or lazy chunk whatever its globs, and pages as we rewrite them', async () => {
    const files = Object.fromEntries(Object.entries(iconFiles(6)).map(([path, bytes]) => ['images/' + path, bytes]));
    files['index.html'] = `<!doctype html><html><head></head><body>${icons(6, 32)}</body></html>`;
    await deploy(await pwaApp({}, { workbox: { globPatterns: ['**/*'] } }, files));
    assert.deepEqual(
      precached().filter((url) => url.includes('mri-files')),
      [],
    );
    assert.doesNotMatch(precached().join(), /from-packs|monochrome|effect/);
    const page = readFileSync(join(t.site.root, 'index.html'));
    assert.match(`${page}`, /<img data-mri/);
    assert.equal(
      precacheOf(t.site.root).find(({ url }) => url === 'index.html').revision,
      createHash('md5').update(page).digest('hex'),
    );
    await t.tab.goto(t.site.origin);
    await stores(6);
  });

  it('keeps the old app whole after a deploy, and starts the new one with no network', async () => {
    const main = (more) => `import a from './red café.jpg'; import b from './b.jpg';
      document.body.innerHTML = [a, b].map((src) => '<mri-img width="150" alt="" src="' + src + '"></mri-img>').join(''); ${more}`;
    const config = await pwaApp({}, {}, { 'src/main.js': main(''), 'src/b.jpg': PHOTOS['green.jpg'] });
    await deploy(config);
    await t.tab.goto(t.site.origin);
    await stores(2);
    await writeFiles({ 'src/main.js': main('document.title = "new"'), 'src/b.jpg': photo('blue') }, config.root);
    await deploy({ ...(await pwaApp()), root: config.root });
    await t.tab.goto(t.site.origin);
    await until(() => t.tab.evaluate(async () => !!(await (await navigator.serviceWorker.ready).update()).waiting));
    t.site.offline = true;
    await t.tab.goto(t.site.origin);
    await shows(['red', 'green'], 'mri-img');
    await t.tab.evaluate(async () => {
      (await navigator.serviceWorker.ready).waiting.postMessage({ type: 'SKIP_WAITING' });
      await new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
    });
    await t.tab.goto(t.site.origin);
    assert.equal(await t.tab.evaluate(() => document.title), 'new');
    await shows(['red'], 'mri-img:first-child');
  });

  it('with site: true keeps a plain <img> and a background too', async () => {
    const config = await pwaApp(
      { site: true },
      {},
      {
        'index.html': `<!doctype html><html><head></head><body><img src="/red.jpg" width="100">
        <p style="width:99px;height:99px;background:url(/green.jpg) 0 0/cover"></p></body></html>`,
        'public/red.jpg': PHOTOS['red.jpg'],
        'public/green.jpg': PHOTOS['green.jpg'],
      },
    );
    await deploy(config);
    assert.deepEqual(config.warnings, []);
    assert.deepEqual(
      precached().filter((url) => /\.(avif|webp)$/.test(url)),
      [],
    );
    await t.tab.goto(t.site.origin);
    await until(async () => (await plainImages(t.tab)).length === 2);
    t.site.offline = true;
    await t.tab.goto(t.site.origin + '/a/route');
    await shows(['red', 'green'], 'img,p');
  });

  it('has our route in its worker for development too', async (test) => {
    const config = await pwaApp({}, { devOptions: { enabled: true, suppressWarnings: true } });
    const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } });
    test.after(() => server.close());
    await t.tab.goto((await server.listen()).resolvedUrls.local[0]);
    await stores(1);
    assert.match(await t.tab.evaluate(async () => (await navigator.serviceWorker.ready).active.scriptURL), /dev-sw/);
  });

  it('is told what to add', async () => {
    for (const [config, advice] of [
      [await pwaApp({}, { integration: undefined }), /add `integration: pwaIntegration\(\)`/],
      [await pwaApp({}, OWN_WORKER, workerFile(false)), /registerImageRoute/],
      [await pwaApp({ worker: false }, { ...OWN_WORKER, integration: undefined }, workerFile(true)), /^$/],
    ]) {
      await build(config);
      assert.match(config.warnings.join(), advice);
    }
  });
});
