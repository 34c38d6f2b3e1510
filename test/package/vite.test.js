import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import mriImg from 'mri-img/vite';
import { build, createLogger, createServer } from 'vite';
import { photo } from '../support/adopted.js';
import { assertShows, iconFiles, icons, isKept, storedUrls, useBrowser, visit, widths } from '../support/e2e.js';
import { listFiles, png, QUICKLY, ROOT, tempFolder, writeFiles } from '../support/files.js';
import { eventually, until } from '../support/until.js';

describe('the Vite plugin', () => {
  const t = useBrowser();

  async function project(base, options) {
    const root = await writeFiles({
      'index.html': `<!doctype html><html><head></head><body>${icons(6, 32)}</body></html>`,
    });
    await writeFiles(iconFiles(6), join(root, 'images'));
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(ROOT, join(root, 'node_modules/mri-img'), 'junction');
    return { root, base, configFile: false, logLevel: 'silent', plugins: [mriImg(options)] };
  }
  const stored = () => until(async () => (await storedUrls(t.tab)).length === 6);

  for (const base of ['/', '/app/']) {
    it(`serves images, the manifest and the worker in development under ${base}, and reloads on a change`, async (test) => {
      const config = await project(base);
      const server = await (await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } })).listen();
      test.after(() => server.close());
      await visit(t.tab, server.resolvedUrls.local[0]);
      await assertShows(t.tab, 6, 32);
      await stored();
      const shown = () => t.tab.evaluate(() => document.querySelector('mri-img')?.currentSrc);
      const before = await shown();
      await writeFiles(iconFiles(1, { 0: 1 }), join(config.root, 'images'));
      // A screenshot that meets the reload never ends.
      await until(async () => ((await shown()) || before) !== before);
      await eventually(() => assertShows(t.tab, 6, 32, { 0: 1 }));
    });
  }

  it('does no image work until a browser asks, and then makes only the size that is shown', async (test) => {
    const cache = tempFolder();
    const config = await project('/', { cache });
    await writeFiles(
      {
        'images/red.jpg': photo('red'),
        'index.html': '<!doctype html><mri-img src="/img/red.jpg" width="150" alt=""></mri-img>',
      },
      config.root,
    );
    const server = await (await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } })).listen();
    test.after(() => server.close());
    assert.deepEqual(listFiles(cache), []);
    await visit(t.tab, server.resolvedUrls.local[0]);
    await eventually(async () => assert.deepEqual(await widths(t.tab), [162]));
    assert.equal(listFiles(cache).filter((path) => /\.(avif|webp|jpg)$/.test(path)).length, 1);
  });

  it('for a backend puts the worker in the site’s root, and prints the tags for that', async () => {
    const warnings = [];
    const root = await writeFiles({ 'main.js': 'console.log(1)', 'images/red.jpg': photo('red') });
    await build({
      ...{ root, base: '/build/', configFile: false, plugins: [mriImg(QUICKLY)] },
      customLogger: { ...createLogger('silent'), warn: (text) => warnings.push(text) },
      build: { outDir: join(t.site.root, 'build'), manifest: true, rollupOptions: { input: join(root, 'main.js') } },
    });
    for (const path of ['mri-img.js', 'mri-img']) t.site.remove(path);
    const tags = warnings.join('\n').match(/^ {2}<.*/gm);
    await visit(
      t.tab,
      await t.site.page('<mri-img src="/build/img/red.jpg" width="150" alt=""></mri-img>', { head: tags.join('') }),
    );
    await until(async () => (await storedUrls(t.tab)).length === 1 && isKept(t.tab, '/build/mri-img.js'));
    assert.equal(
      await t.tab.evaluate(() => navigator.serviceWorker.controller.scriptURL),
      t.site.origin + '/mri-sw.js',
    );
  });

  it('builds again under --watch when an image is changed or added', async (test) => {
    const config = await project('/');
    const watcher = await build({ ...config, build: { outDir: t.site.root, watch: {} } });
    test.after(() => watcher.close());
    const isBuiltFrom = async (name, source) =>
      until(async () => readFileSync(join(t.site.root, 'img', name)).equals(await source));
    await isBuiltFrom('i0.png', iconFiles(1)['16x16/i0.png']);
    for (const [path, name, source] of [
      ['16x16/i0.png', 'i0.png', png(16)],
      ['new/deep/a.png', 'new/deep/a.png', png(9)],
    ]) {
      await writeFiles({ [path]: source }, join(config.root, 'images'));
      await isBuiltFrom(name, source);
    }
  });

  it('applies "html" to its pages, unless told not to', async () => {
    for (const [html, children, preloads] of [
      [undefined, 6, 0],
      [false, 0, 1],
    ]) {
      await build({ ...(await project('/', { html })), build: { outDir: t.site.root } });
      const text = readFileSync(join(t.site.root, 'index.html'), 'utf8');
      assert.deepEqual(
        [text.split('<img data-mri').length - 1, text.split('rel="preload"').length - 1],
        [children, preloads],
      );
      await visit(t.tab, t.site.origin);
      await assertShows(t.tab, 6, 32);
    }
  });

  it('applies "site" to an app with no folder of images, and adds no element', async () => {
    const root = await writeFiles({
      'index.html': '<!doctype html><img src="red.jpg" width="200">',
      'red.jpg': photo('red'),
    });
    const plugins = [mriImg({ site: { cache: tempFolder() }, ...QUICKLY })];
    await build({
      root,
      base: '/app/',
      configFile: false,
      logLevel: 'silent',
      plugins,
      build: { outDir: join(t.site.root, 'app') },
    });
    await t.tab.goto(t.site.origin + '/app/');
    await until(() => t.tab.evaluate(() => document.images[0].complete));
    const paths = t.site.log.map(({ path }) => path).filter((path) => /\.(js|jpg|webp)$/.test(path));
    assert.match(paths.sort().join(), /^\/app\/assets\/mri-site\/\w+\.2\d\d\.webp,\/app\/mri-site\/images\.\w+\.js$/);
  });

  it('says which tags to add where no page passes through it, and serves what they name', async (test) => {
    const config = await project('/app/');
    rmSync(join(config.root, 'index.html'));
    await writeFiles({ 'main.js': 'console.log(1)' }, config.root);
    const warnings = [];
    const customLogger = { ...createLogger('silent'), warn: (text) => warnings.push(text) };
    await build({
      ...config,
      customLogger,
      build: { outDir: join(t.site.root, 'app'), rollupOptions: { input: join(config.root, 'main.js') } },
    });
    const head = warnings
      .join()
      .match(/<link.*|<script.*/g)
      .join('');
    await visit(t.tab, await t.site.page(icons(6, 32), { head, name: 'app/index.html' }));
    await assertShows(t.tab, 6, 32);
    await stored();

    const server = await (
      await createServer({ ...config, appType: 'custom', server: { host: '127.0.0.1', port: 0 } })
    ).listen();
    test.after(() => server.close());
    assert.match(await (await fetch(server.resolvedUrls.local[0] + 'mri-img.js')).text(), /^\/\* mri-img \*\//);
  });

  for (const base of ['/app/', './']) {
    it(`builds a site that works offline under ${base}`, async () => {
      await build({
        ...(await project(base, { worker: { pages: true } })),
        build: { outDir: join(t.site.root, 'app') },
      });
      const url = t.site.origin + '/app/';
      await visit(t.tab, url);
      await stored();
      await until(() => t.tab.evaluate(async () => !!(await caches.match(location.href))));
      t.site.offline = true;
      await visit(t.tab, url);
      await assertShows(t.tab, 6, 32);
    });
  }
});
