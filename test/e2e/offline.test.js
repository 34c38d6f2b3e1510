import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { build } from 'esbuild';
import {
  api,
  assertShows,
  chromiumOnly,
  colorsOnScreen,
  iconFiles,
  icons,
  settled,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
  widths,
  wipeStorage,
} from '../support/e2e.js';
import { noise, ROOT } from '../support/files.js';
import { HOSTS } from '../support/hosts.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';
import { engineVariations, it, variations } from '../support/variations.js';

/** The worker gives up on a request five times as soon. */
function hurryWorker(site) {
  const clock = 'AbortSignal.timeout = ((timeout) => (ms) => timeout(ms / 5))(AbortSignal.timeout.bind(AbortSignal));';
  return site.write({ 'mri-sw.js': clock + readFileSync(join(site.root, 'mri-sw.js'), 'utf8') });
}

const resize = (tab, width) =>
  tab.evaluate(
    (to) =>
      Promise.all([...document.querySelectorAll('mri-img')].map((each) => Object.assign(each, { width: to }).decode())),
    width,
  );

// One image takes the request URL, and six take the batch.
for (const host of variations(HOSTS)) {
  for (const count of engineVariations([6, 1])) {
    describe(`offline, with ${count} on the page from ${host.name}`, { skip: host.skip }, () => {
      const t = useBrowser({ host });
      const all = (width) => Array(count).fill(width);

      async function visitOnce(size, worker = 'mri-sw.js?pages') {
        await t.images.build(iconFiles(6));
        const url = await t.iconPage(count, size, { worker, name: 'index.html' });
        await visit(t.tab, url);
        await takenOver(t.tab, count);
        return url;
      }

      it('shows the nearest larger variant, else the largest, and upgrades when the network is back', async () => {
        await visitOnce(32);
        t.site.offline = true;
        for (const width of [16, 64]) {
          await resize(t.tab, width);
          assert.deepEqual(await widths(t.tab), all(32));
          await assertShows(t.tab, count, 32);
        }
        t.site.offline = false;
        await eventually(async () => assert.deepEqual(await widths(t.tab), all(64)));
        await assertShows(t.tab, count, 64);
        t.site.offline = true;
        await resize(t.tab, 16);
        assert.deepEqual(await widths(t.tab), all(32));
      });

      it('treats a hanging network the same way', async () => {
        await hurryWorker(t.site);
        await visitOnce(32, 'mri-sw.js?pages&timeout=300');
        const url = await t.iconPage(count, 64, { worker: 'mri-sw.js?pages&timeout=300' });
        t.images.fault = (path) => path.includes('mri-files') && 'hang';
        await visit(t.tab, url);
        assert.deepEqual(await widths(t.tab), all(32));
        t.images.fault = () => undefined;
        await eventually(async () => assert.deepEqual(await widths(t.tab), all(64)), 40_000);
      });

      it('survives the worker being stopped', async () => {
        const url = await visitOnce(32);
        await stopWorker(t.tab, t.site);
        t.site.offline = true;
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
      });

      it('survives storage being wiped, and fills it again', async () => {
        const url = await visitOnce(32);
        await wipeStorage(t.tab);
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
        await until(async () => (await storedUrls(t.tab)).length === count);
        await stopWorker(t.tab, t.site);
        t.site.offline = true;
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
      });

      it('takes over after a hard reload', chromiumOnly('a hard reload'), async () => {
        const url = await visitOnce(32);
        await t.iconPage(count, 64, { name: 'index.html' });
        await t.tab.puppeteer.reload({ ignoreCache: true });
        await settled(t.tab);
        await takenOver(t.tab, count * 2);
        // The earlier page is kept under the same URL.
        await until(() =>
          t.tab.evaluate(async () => (await (await caches.match(location.href)).text()).includes('width="64"')),
        );
        t.site.offline = true;
        await visit(t.tab, url);
        await assertShows(t.tab, count, 64);
      });
    });
  }
}

describe('the cache', () => {
  const t = useBrowser();

  async function controlled(body = '', worker = 'mri-sw.js?pages') {
    await visit(t.tab, await t.site.page(body, { head: TAGS({ worker }) }));
    await until(() => t.tab.evaluate(() => !!navigator.serviceWorker.controller));
  }

  it('serves a smaller need from a larger resized variant, across pages', async () => {
    await t.site.build({ 'photo.jpg': noise(600, 400).jpeg().toBuffer() });
    await controlled('<mri-img src="img/photo.jpg" alt="" width="480"></mri-img>');
    await takenOver(t.tab, 1);
    const [width] = await widths(t.tab);
    t.site.log = [];
    await visit(
      t.tab,
      await t.site.page('<mri-img src="img/photo.jpg" alt="" width="100"></mri-img>', { name: 'small.html' }),
    );
    assert.deepEqual([await widths(t.tab), t.site.imageRequests.length], [[width], 0]);
  });

  it('takes over a file that was still on its way when the worker arrived', async () => {
    await t.site.build(iconFiles(1));
    let release;
    const held = new Promise((resolve) => (release = resolve));
    t.site.fault = (path) => path.endsWith('.png') && held;
    await t.tab.goto(await t.site.page(`<div hidden>${icons(1, 32)}</div>`, { head: TAGS({ worker: '' }) }));
    await t.tab.evaluate(() => void (document.querySelector('div').hidden = false));
    await until(() => t.site.imageRequests.length);
    await api(t.tab, 'configure', { worker: 'mri-sw.js' });
    await takenOver(t.tab, 0);
    release();
    await takenOver(t.tab, 1);
    await assertShows(t.tab, 1, 32);
  });

  it('makes one download for concurrent needs, from several tabs', async () => {
    await t.site.build(iconFiles(1));
    await controlled();
    const other = await t.browser.newTab();
    await other.goto(t.site.origin + '/index.html');
    const gate = {};
    const opened = new Promise((resolve) => (gate.open = resolve));
    t.site.fault = (path) => path.endsWith('.png') && opened;
    const ask = (tab) =>
      tab.evaluate(
        () =>
          void (window.asked = Promise.all(
            [40, 50, 64].map(async (side) => (await fetch(`img/i0.png?mri=${side}x${side}`)).status),
          )),
      );
    await ask(other);
    await ask(t.tab);
    await until(() => t.site.imageRequests.length);
    gate.open();
    for (const tab of [other, t.tab]) assert.deepEqual(await tab.evaluate(() => window.asked), [200, 200, 200]);
    await other.close();
    assert.equal(t.site.imageRequests.length, 1);
  });

  it('prefetches a whole manifest at given sizes, with progress, and can be read and cleared', async () => {
    await t.site.build(iconFiles(6));
    await t.tab.goto(await t.site.page(''));
    const { result, steps } = await t.tab.evaluate(async () => {
      const { prefetch } = await import('/mri-img.js');
      const seen = [];
      const onProgress = ({ done, total }) => seen.push([done, total]);
      return {
        result: await prefetch({ manifest: 'img/mri-manifest.json' }, { sizes: [16, 32], scale: 2, onProgress }),
        steps: seen,
      };
    });
    assert.deepEqual([result.failed, steps[0], steps.at(-1), result.bytes], [[], [0, 12], [12, 12], t.site.imageBytes]);
    assert.deepEqual(await api(t.tab, 'cacheUsage'), {
      variants: 12,
      bytes: result.bytes,
      pinnedBytes: result.bytes,
      maxBytes: 50e6,
    });
    await takenOver(t.tab, 12);
    t.site.offline = true;
    await t.tab.evaluate((html) => (document.body.innerHTML = html), icons(6, 64));
    await settled(t.tab);
    await assertShows(t.tab, 6, 64);
    await api(t.tab, 'clearCache');
    assert.deepEqual([(await api(t.tab, 'cacheUsage')).bytes, await storedUrls(t.tab)], [0, []]);
  });

  it('reports what prefetch could not get, and stops when aborted', async () => {
    await t.site.build(iconFiles(20), { packs: false });
    await controlled();
    const { failed } = await api(t.tab, 'prefetch', ['img/i0.png', 'img/none.png']);
    assert.deepEqual(
      failed.map(({ url }) => url),
      [t.site.origin + '/img/none.png'],
    );
    const name = await t.tab.evaluate(async () => {
      const abort = new AbortController();
      const options = { signal: abort.signal, onProgress: ({ done }) => done && abort.abort() };
      return (await import('/mri-img.js'))
        .prefetch({ manifest: 'img/mri-manifest.json' }, options)
        .catch((error) => error.name);
    });
    assert.deepEqual([name, t.site.imageRequests.length], ['AbortError', 4]);
  });

  it('evicts the least recently used under its budget, but never what is pinned', async () => {
    const files = Object.fromEntries(
      [0, 1, 2, 3].map((i) => [
        `i${i}.png`,
        noise(64, 64, i + 1)
          .png()
          .toBuffer(),
      ]),
    );
    const bytes = (await files['i0.png']).length;
    await t.site.build(files);
    await controlled('', `mri-sw.js?maxBytes=${Math.round(bytes * 3.5)}`);
    await api(t.tab, 'prefetch', 'img/i0.png');
    const get = (i) =>
      t.tab.evaluate(
        async (index) =>
          JSON.parse(decodeURIComponent((await fetch(`img/i${index}.png?mri=1x`)).headers.get('x-mri'))).from,
        i,
      );
    for (const i of [1, 2, 1, 3]) await get(i);
    assert.deepEqual([await get(0), await get(1), await get(3), await get(2)], ['cache', 'cache', 'cache', 'network']);
    assert.equal((await storedUrls(t.tab)).length, 3);
  });

  it('shows images when the quota is used up', chromiumOnly('a quota'), async () => {
    await t.site.build(iconFiles(6));
    await (
      await t.tab.puppeteer.createCDPSession()
    ).send('Storage.overrideQuotaForOrigin', { origin: t.site.origin, quotaSize: 1 });
    await controlled();
    await visit(t.tab, await t.site.page(icons(6, 32)));
    await assertShows(t.tab, 6, 32);
    assert.equal((await api(t.tab, 'cacheUsage')).variants, 0);
  });

  it('shows images when storage is blocked', async () => {
    await t.site.build(iconFiles(6));
    const blocked = 'IDBFactory.prototype.open = () => { throw new DOMException("", "SecurityError"); };';
    await t.site.write({ 'blocked-sw.js': `${blocked} importScripts("mri-sw.js");` });
    await controlled('', 'blocked-sw.js');
    await visit(t.tab, await t.site.page(icons(6, 32), { head: TAGS({ worker: 'blocked-sw.js' }) }));
    await assertShows(t.tab, 6, 32);
    const { from, node } = await t.tab.evaluate(() => {
      const { picture } = document.querySelector('mri-img').status;
      return { from: picture.from, node: picture.node.src.split(':')[0] };
    });
    assert.deepEqual([from, node], ['network', 'data']);
  });

  it('applies effects offline, to the same colours as the image model', async () => {
    await t.site.build(iconFiles(1));
    await controlled(icons(1, 64, 'effect="none"'));
    await takenOver(t.tab, 1);
    await t.tab.evaluate(() => import('/mri-img/image.js').then(Boolean));
    t.site.offline = true;
    const expected = await t.tab.evaluate(async () => {
      const model = await import('/mri-img/image.js');
      const image = await model.loadImage('img/i0.png');
      const mappers = {
        disabled: model.disabled,
        greyscale: model.greyscale,
        lightened: model.lightened,
        'tinted(red)': model.tinted('red'),
      };
      document.body.innerHTML = Object.keys(mappers)
        .map((effect) => `<mri-img src="img/i0.png" alt="" width="64" effect="${effect}"></mri-img>`)
        .join('');
      return Promise.all(
        Object.values(mappers).map(async (mapper) => {
          const context = new OffscreenCanvas(1, 1).getContext('2d');
          Object.assign(context, { fillStyle: 'white' }).fillRect(0, 0, 1, 1);
          context.drawImage(await image.map(mapper).getResolutionVariant(64, 64).load(), 0, 0);
          return [...context.getImageData(0, 0, 1, 1).data].slice(0, 3);
        }),
      );
    });
    await settled(t.tab);
    const shown = (await colorsOnScreen(t.tab)).flat();
    assert.ok(
      expected.flat().every((value, i) => Math.abs(value - shown[i]) <= 2),
      `${shown} is close to ${expected}`,
    );
  });
});

describe('beside a site’s own worker', () => {
  const t = useBrowser();
  const own = '<script>navigator.serviceWorker.register("app-sw.js")</script>';

  it('never replaces it, and still shows images', async () => {
    await t.site.build(iconFiles(6));
    await t.site.write({
      // It installs until it is told to stop: a claim made in the middle of a navigation would miss the page.
      'app-sw.js': `
        const told = new Promise((resolve) => (onmessage = resolve));
        oninstall = (event) => event.waitUntil(told);
        onactivate = () => clients.claim();
        onfetch = (event) => event.respondWith(fetch(event.request));`,
    });
    // No page can see a registration whose script is still on its way, so the site's has come that far.
    await t.tab.goto(await t.site.page('', { head: own, name: 'own.html' }));
    await until(() => t.tab.evaluate(async () => !!(await navigator.serviceWorker.getRegistration())?.installing));
    const url = await t.site.page(icons(6, 32), {
      head: '<script>console.warn = (text) => (window.warned = text)</script>' + own + TAGS(),
    });
    for (let visits = 0; visits < 2; visits++) {
      await visit(t.tab, url);
      await assertShows(t.tab, 6, 32);
      assert.match(await until(() => t.tab.evaluate(() => window.warned)), /worker-conflict.*registerImageRoute/);
      await t.tab.evaluate(async () => (await navigator.serviceWorker.getRegistration()).installing?.postMessage('go'));
      assert.match(await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.scriptURL)), /app-sw/);
    }
  });

  it('lives with its Workbox precache and routes, through registerImageRoute()', async () => {
    await t.site.build(iconFiles(6));
    const url = await t.site.page(icons(6, 32), { head: own + TAGS({ worker: '' }) });
    const contents = `
      import { registerImageRoute } from 'mri-img/sw';
      import { precacheAndRoute } from 'workbox-precaching';
      import { registerRoute } from 'workbox-routing';
      import { CacheFirst } from 'workbox-strategies';
      precacheAndRoute(['index.html', 'mri-img.js'].map((url) => ({ url, revision: '1' })));
      registerImageRoute({ manifests: ['img/mri-manifest.json'] });
      registerRoute(({ request }) => request.destination === 'image', new CacheFirst());
      onactivate = () => clients.claim();`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: ROOT },
      bundle: true,
      write: false,
      minify: true,
    });
    writeFileSync(join(t.site.root, 'app-sw.js'), outputFiles[0].text);
    await visit(t.tab, url);
    await takenOver(t.tab, 6);
    t.site.offline = true;
    await visit(t.tab, url);
    await assertShows(t.tab, 6, 32);
  });
});
