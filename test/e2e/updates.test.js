import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { useReleasedScripts } from '../release/released-site.js';
import {
  colorOf,
  colorsOnScreen,
  handWritten,
  iconFiles,
  isKept,
  settled,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { ROOT } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

const SRCSET =
  '<mri-img src="img/16x16/i0.png" srcset="img/32x32/i0.png 2x" alt="" style="scale:2;margin:9px"></mri-img>';
const TINTED = '<mri-img src="img/i0.png" alt="" effect="tinted(lime, 1)"></mri-img>';

async function colorsOf(html, tab = t.tab) {
  await tab.evaluate((text) => void (document.body.innerHTML = text), html);
  await settled(tab);
  return colorsOnScreen(tab);
}

const releasesKept = (tab) =>
  tab.evaluate(async () =>
    (await caches.keys()).filter((name) => name.includes('scripts')).map((name) => name.split(' ').at(-1)),
  );

/** A browser tells its worker of a closed tab some time after the driver. */
const COUNT_PAGES = `
addEventListener('message', async ({ data, ports }) => {
  if (data === 'count pages') ports[0].postMessage((await clients.matchAll({ includeUncontrolled: true })).length);
});`;

const pagesKnownToWorker = (tab) =>
  tab.evaluate(() => {
    const { port1, port2 } = new MessageChannel();
    navigator.serviceWorker.controller.postMessage('count pages', [port2]);
    return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
  });

/** Replaces the site's scripts with a release whose chunks all have other names. */
async function deploy(release) {
  const rename = (text) => text.replace(/-[\da-f]{8}\.js/g, `-${release}.js`);
  t.site.remove('mri-img');
  cpSync(join(ROOT, 'dist/browser'), t.site.root, { recursive: true });
  for (const path of [
    'mri-img.js',
    'mri-sw.js',
    ...readdirSync(join(t.site.root, 'mri-img')).map((name) => 'mri-img/' + name),
  ]) {
    const text = rename(readFileSync(join(t.site.root, path), 'utf8')).replace(
      /"release":"\w+"/,
      `"release":"${release}"`,
    );
    await t.site.write({ [path]: path === 'mri-sw.js' ? text + COUNT_PAGES : text });
    renameSync(join(t.site.root, path), join(t.site.root, rename(path)));
  }
}

const update = (tab) =>
  tab.evaluate(async () => {
    const changed = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
    await (await navigator.serviceWorker.ready).update();
    await changed;
  });

describe('a tab that was opened before a deploy', () => {
  for (const isReleased of [false, true]) {
    it(`of ${isReleased ? 'the released' : 'today’s'} scripts keeps the chunks that the site has used through two more, until it has gone`, async () => {
      await t.site.write(handWritten(1));
      if (isReleased) useReleasedScripts(t.site);
      const url = await t.site.page('', { head: TAGS({ worker: 'mri-sw.js' }) });
      await visit(t.tab, url);
      await takenOver(t.tab, 0);
      const other = await t.browser.newTab();
      await visit(other, url);
      await colorsOf(SRCSET + TINTED, other).finally(() => other.close());
      await t.tab.focus();
      for (const release of ['00000001', '00000002']) {
        await deploy(release);
        await update(t.tab);
        await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller.state === 'activated'));
      }
      assert.deepEqual(await colorsOf(SRCSET + TINTED), [colorOf(0, 32), [0, 255, 0]]);

      const old = t.tab;
      t.tab = await t.browser.newTab();
      await visit(t.tab, url);
      await old.close();
      await until(async () => (await pagesKnownToWorker(t.tab)) === 1);
      await deploy('00000003');
      await update(t.tab);
      await eventually(async () => assert.deepEqual((await releasesKept(t.tab)).sort(), ['00000002', '00000003']));
    });
  }
});

describe('after a deploy of images', () => {
  it('a page with no element gets one that is new to the worker’s own manifest', async () => {
    await t.site.build(iconFiles(1));
    const url = await t.site.page('', {
      head: TAGS({ manifest: '', worker: 'mri-sw.js?manifest=img/mri-manifest.json' }),
    });
    const widthOf = (name) =>
      t.tab.evaluate(
        async (src) => (await createImageBitmap(await (await fetch(src)).blob())).width,
        `img/${name}?mri=2x`,
      );
    await visit(t.tab, url);
    await takenOver(t.tab, 0);
    await eventually(async () => assert.equal(await widthOf('i0.png'), 32));
    await t.site.build(iconFiles(2));
    await visit(t.tab, url);
    await eventually(async () => assert.equal(await widthOf('i1.png'), 32));
  });
});

describe('an app’s chunk with a name like one of ours', () => {
  it('is kept with the pages', async () => {
    await t.site.write({ 'mri-img/thumbhash-appchunk.js': 'document.title = "Ran"' });
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    const url = await t.site.page('<script src="mri-img/thumbhash-appchunk.js"></script>', { name: 'app.html' });
    await visit(t.tab, url);
    await until(async () => (await isKept(t.tab, url)) && isKept(t.tab, 'mri-img/thumbhash-appchunk.js'));
    t.site.offline = true;
    await visit(t.tab, url);
    assert.equal(await t.tab.evaluate(() => document.title), 'Ran');
  });
});

describe('the element’s script', () => {
  async function assertShowsOffline(url) {
    t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), [colorOf(0, 16)]);
  }

  async function visitOnce() {
    await t.site.build(iconFiles(1));
    const url = await t.site.page('<mri-img src="img/i0.png" alt=""></mri-img>');
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    return url;
  }

  it('loads offline from a host whose answers vary', async () => {
    t.site.fault = (path) => path.endsWith('.js') && { headers: { vary: 'Origin, Accept, User-Agent' } };
    await assertShowsOffline(await visitOnce());
  });

  it('is kept again after its cache was wiped', async () => {
    const url = await visitOnce();
    await t.tab.evaluate(async () => {
      for (const name of await caches.keys()) if (name.includes('scripts')) await caches.delete(name);
    });
    await visit(t.tab, url);
    await until(() =>
      t.tab.evaluate(async () => {
        const cacheName = (await caches.keys()).find((name) => name.includes('scripts'));
        return !!cacheName && !!(await caches.match('mri-img.js', { cacheName }));
      }),
    );
    await assertShowsOffline(url);
  });
});

describe('a new worker', () => {
  it('has what the old one stored while it was installing', async () => {
    await t.site.build(iconFiles(1));
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    t.site.fault = (path) => path === '/mri-img.js' && held;
    await deploy('00000001');
    t.site.log = [];
    await t.tab.evaluate(async () => {
      window.replaced = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = () => resolve(true)));
      void (await navigator.serviceWorker.ready).update();
    });
    await until(() => t.site.log.some(({ path }) => path === '/mri-img.js'));
    await colorsOf('<mri-img src="img/i0.png" alt=""></mri-img>');
    release();
    await t.tab.evaluate(() => window.replaced);
    await takenOver(t.tab, 1);
  });
});

describe('with no lazy chunk to be had', () => {
  async function withoutChunks(files) {
    await t.site.write(files);
    t.site.fault = (path) => /^\/mri-img\/.*-[\da-f]{8}\.js$/.test(path) && { status: 404, body: '' };
    await t.tab.goto(await t.site.page('', { head: TAGS({ worker: '' }) }));
  }

  it('srcset shows its src, or else its first file', async () => {
    await withoutChunks(handWritten(1));
    const alone = '<mri-img srcset="img/64x64/i0.png, img/32x32/i0.png 2x" alt=""></mri-img>';
    assert.deepEqual(await colorsOf(SRCSET + alone), [colorOf(0, 16), colorOf(0, 64)]);
  });

  it('an effect is left out, and server markup is fetched again', async () => {
    await t.site.build(iconFiles(1));
    await withoutChunks({});
    const markup = '<mri-img src="img/i0.png" alt="" width="64"><img src="img/i0.png" alt=""></mri-img>';
    assert.deepEqual(await colorsOf(TINTED + markup), [colorOf(0, 16), colorOf(0, 64)]);
  });

  it('a hand-written manifest’s image shows its base file', async () => {
    await withoutChunks({ ...handWritten(1), 'img/i0.png': iconFiles(1)['16x16/i0.png'] });
    assert.deepEqual(await colorsOf('<mri-img src="img/i0.png" alt="" width="32"></mri-img>'), [colorOf(0, 16)]);
  });

  it('an image made in code shows', async () => {
    await withoutChunks({});
    await t.tab.evaluate(async () => {
      const { paintImage } = await import('/mri-img/image.js');
      const image = paintImage(20, 10, (context) => context.fillRect(0, 0, 20, 10));
      await document.body.appendChild(Object.assign(document.createElement('mri-img'), { image })).decode();
    });
    assert.deepEqual(await colorsOnScreen(t.tab), [[0, 0, 0]]);
  });
});
