import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import mriImg from 'mri-img/vite';
import { build, createServer } from 'vite';
import { adoptedChecks, COLORS, isStepFor, PHOTOS } from '../support/adopted.js';
import { storedUrls, useBrowser, widths } from '../support/e2e.js';
import { listFiles, QUICKLY, ROOT, svg, tempFolder, writeFiles } from '../support/files.js';
import { finish } from '../support/run.js';
import { eventually, until } from '../support/until.js';
import { viteApp } from '../support/vite-app.js';

const runIn = (cwd, script, ...args) => finish(process.execPath, [join(ROOT, script), ...args], { cwd });

describe('a picture that a Vite app imports', () => {
  const t = useBrowser();
  const { shows } = adoptedChecks(t);
  const isMeasured = () => eventually(async () => assert.ok(isStepFor((await widths(t.tab))[0], 150)));
  const isStored = () => until(async () => (await storedUrls(t.tab)).length === 1);

  async function openInDevelopment(test, config) {
    const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } });
    test.after(() => server.close());
    await t.tab.goto((await server.listen()).resolvedUrls.local[0]);
  }

  it('is a string, is measured and is kept in development, where only that size is made', async (test) => {
    const cache = tempFolder();
    const config = await viteApp([mriImg({ cache })]);
    await openInDevelopment(test, { ...config, base: '/app/' });
    await isMeasured();
    assert.equal(await t.tab.evaluate(() => window.photo), '/app/src/red%20caf%C3%A9.jpg');
    await isStored();
    await t.tab.evaluate(() => window.showIcons());
    await shows(['red', 'blue', 'blue'], 'mri-img');
    assert.equal(listFiles(cache).filter((path) => /\.(avif|webp|jpg)$/.test(path)).length, 1);
  });

  it('is measured in development where it lies in the root, above the cache, and follows its file', async (test) => {
    const config = await viteApp([mriImg()], {
      'src/main.js': `import photo from '../a.jpg';
        document.body.innerHTML = '<mri-img width="150" alt="" src="' + photo + '"></mri-img>';`,
      'a.jpg': PHOTOS['red.jpg'],
    });
    await openInDevelopment(test, config);
    await isMeasured();
    await writeFiles({ 'a.jpg': PHOTOS['green.jpg'] }, config.root);
    await until(() => t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth === 400));
    await shows(['green'], 'mri-img');
  });

  it('is measured in development whatever its name holds, and an icon beside it shows', async (test) => {
    const config = await viteApp([mriImg({ worker: false })], {
      'src/main.js': `import photo from './a@2x [b+c,d].jpg'; import icon from './e@2x&f.svg?no-inline';
        document.body.innerHTML = [photo, icon].map((src) => '<mri-img width="150" alt="" src="' + src + '"></mri-img>').join('');`,
      'src/a@2x [b+c,d].jpg': PHOTOS['green.jpg'],
      'src/e@2x&f.svg': svg(16, `rgb(${COLORS.blue})`),
    });
    await openInDevelopment(test, config);
    await isMeasured();
    await shows(['green', 'blue'], 'mri-img');
    assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth), 400);
  });

  it('shows in development where it lies in public/, as Vue imports it, and leaves the root’s pictures measured', async (test) => {
    const config = await viteApp([mriImg({ worker: false })], {
      'src/main.js': `import inPublic from '/green.jpg'; const inRoot = (await import('../red.jpg')).default;
        document.body.innerHTML = [inRoot, inPublic].map((src) => '<mri-img width="150" alt="" src="' + src + '"></mri-img>').join('');`,
      'public/green.jpg': PHOTOS['green.jpg'],
      'red.jpg': PHOTOS['red.jpg'],
    });
    await openInDevelopment(test, config);
    await shows(['red', 'green'], 'mri-img');
    await isMeasured();
  });

  for (const base of ['/app/', './']) {
    it(`is measured under ${base} with no folder of images, and is there offline, as unseen icons are`, async () => {
      const config = await viteApp([mriImg({ ...QUICKLY, worker: { pages: true } })]);
      await build({ ...config, base, build: { outDir: join(t.site.root, 'app') } });
      assert.deepEqual(config.warnings, []);
      const url = t.site.origin + '/app/';
      await t.tab.goto(url);
      await isMeasured();
      await isStored();
      assert.deepEqual(
        t.site.imageRequests.filter(({ path }) => path.endsWith('.jpg')),
        [],
      );
      await until(() => t.tab.evaluate(async () => !!(await caches.match(location.href))));
      t.site.offline = true;
      await t.tab.goto(url);
      await t.tab.evaluate(() => window.showIcons());
      await shows(['red', 'blue', 'blue'], 'mri-img');
    });
  }

  it('is left as Vite wrote it if it cannot be read, if only a style names it, or with imports: false', async () => {
    const files = {
      'src/main.js': `import bad from './bad.png'; import './a.css'; console.log(bad);`,
      'src/bad.png': 'x'.repeat(5000),
      'src/a.css': 'p { background: url(green.jpg) }',
      'src/green.jpg': PHOTOS['green.jpg'],
    };
    for (const [config, warnings] of [
      [await viteApp([mriImg()], files), /bad-.*\.png/],
      [await viteApp([mriImg({ imports: false })]), /^$/],
    ]) {
      await build(config);
      assert.match(config.warnings.join(), warnings);
      assert.deepEqual(
        listFiles(join(config.root, 'dist')).filter((path) => /\.(avif|webp)$/.test(path)),
        [],
      );
    }
  });

  it('ships the ten icons that it imports, and no other of their folder', async () => {
    const names = Array.from({ length: 30 }, (_, i) => `icon${i}`);
    const wanted = names.slice(0, 10);
    const config = await viteApp([mriImg()], {
      ...Object.fromEntries(names.map((name, i) => [`src/icons/${name}.svg`, svg(16 + i, 'currentColor')])),
      'src/main.js': wanted.map((name) => `import ${name} from './icons/${name}.svg'; console.log(${name});`).join(''),
    });
    await build({ ...config, build: { assetsInlineLimit: 0 } });
    const shipped = listFiles(join(config.root, 'dist')).filter((path) => !/\.(js|html)$/.test(path));
    assert.deepEqual(shipped.map((path) => /icon\d+/.exec(path)?.[0] ?? path).sort(), wanted);
  });

  it('is a string under Vitest, which does no image work for it or for a folder', async () => {
    const { root } = await viteApp([], {
      'vite.config.mjs': `import mriImg from 'mri-img/vite'; export default { plugins: [mriImg({ cache: 'cache' })] };`,
      'images/green.jpg': PHOTOS['green.jpg'],
      'src/a.test.js': `import photo from './red café.jpg'; it('is a URL', () => expect(photo).toMatch(/\\.jpg$/));`,
    });
    const { output } = await runIn(root, 'examples/node_modules/vitest/vitest.mjs', 'run', '--globals');
    assert.match(output, /1 passed/);
    assert.equal(existsSync(join(root, 'cache')), false);
  });

  it('shows the progress of its build in a terminal', async () => {
    const { root } = await viteApp([], {
      'vite.config.mjs': `import mriImg from 'mri-img/vite';
        process.stderr.isTTY = true;
        export default { plugins: [mriImg()] };`,
      'src/main.js': `import red from './red café.jpg'; import green from './green.jpg'; console.log(red, green);`,
      'src/green.jpg': PHOTOS['green.jpg'],
    });
    const { output } = await runIn(root, 'node_modules/vite/bin/vite.js', 'build');
    assert.match(output, /Building 1 of 2/);
  });

  it('has its manifest named once where a framework writes the pages, and that link works in development', async (test) => {
    const config = await viteApp([mriImg(QUICKLY)]);
    rmSync(join(config.root, 'index.html'));
    const input = join(config.root, 'src/main.js');
    await build({ ...config, build: { ssr: input } });
    await build({ ...config, build: { rollupOptions: { input } } });
    assert.equal(config.warnings.length, 1);
    const [href] = /\/mri-manifest-[\w.]+/.exec(config.warnings[0]);
    assert.ok(existsSync(join(config.root, 'dist', href)));
    const server = await createServer({ ...config, appType: 'custom', server: { host: '127.0.0.1', port: 0 } });
    test.after(() => server.close());
    const response = await fetch(new URL(href, (await server.listen()).resolvedUrls.local[0]));
    assert.deepEqual(await response.json(), { version: 1, images: {} });
  });

  it('gets the element beside site: true, which serves the plain <img>', async () => {
    const config = await viteApp([mriImg({ ...QUICKLY, site: true })], {
      'index.html':
        '<!doctype html><img src="green.jpg" width="100"><script type="module" src="/src/main.js"></script>',
      'green.jpg': PHOTOS['green.jpg'],
    });
    await build({ ...config, build: { outDir: t.site.root } });
    await t.tab.goto(t.site.origin);
    await shows(['green', 'red'], 'img,mri-img');
    assert.deepEqual(
      t.site.imageRequests.filter(({ path }) => path.endsWith('.jpg')),
      [],
    );
    await isMeasured();
  });
});
