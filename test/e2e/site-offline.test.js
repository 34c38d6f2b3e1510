import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { adoptedPage, colorName, COLORS, PHOTOS } from '../support/adopted.js';
import { colorsOnScreen, isKept, useBrowser } from '../support/e2e.js';
import { png, svg } from '../support/files.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const BODY =
  '<img src="red.jpg" width="200"><img src="logo.svg" width="40"><p style="height:50px;background:url(green.jpg) center"></p>';
const files = { 'logo.svg': svg(9, `rgb(${COLORS.blue})`) };

const shows = (names) =>
  eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab, 'img, p')).map(colorName), names));
const keptImages = () =>
  t.tab.evaluate(async () => {
    const keys = await (await caches.open(`mri-img images ${location.origin}/`)).keys();
    return keys.map(({ url }) => url.split('/').at(-1));
  });

async function visitOnce(url, images) {
  await t.tab.goto(url);
  await until(async () => (await keptImages()).length === images && isKept(t.tab, url));
}

describe('site --offline', () => {
  it('shows the same page after one visit and with no network, at another width too', async () => {
    const script = '<script>if (localStorage.width) document.images[0].width = localStorage.width</script>';
    const url = await adoptedPage(t.site, BODY + script, { files, offline: true });
    await visitOnce(url, 3);
    await until(() => isKept(t.tab, '/mri-site/offline.js'));
    assert.deepEqual(
      t.site.log.filter(({ path }) => /mri-img|mri-sw/.test(path)),
      [],
    );
    t.site.offline = true;
    for (const width of [200, 500, 60]) {
      await t.tab.evaluate((value) => void (localStorage.width = value), width);
      await t.tab.goto(url);
      await shows(['red', 'blue', 'green']);
      assert.ok(Math.abs((await t.tab.evaluate(() => document.images[0].height)) - (width * 427) / 640) < 1);
    }
  });

  it('keeps a font that its host sends with no type of its own', async () => {
    const head = '<style>@font-face{font-family:a;src:url(a.woff2)}body{font-family:a}</style>';
    await visitOnce(
      await adoptedPage(t.site, BODY + 'Text', { head, files: { ...files, 'a.woff2': 'wOF2' }, offline: true }),
      3,
    );
    await until(() => isKept(t.tab, '/a.woff2'));
  });

  it('keeps no private image and no fallback page, and drops one that is refused', async () => {
    const url = await adoptedPage(t.site, BODY, {
      files: { ...files, 'me.png': png(9), 'new.png': png(9) },
      offline: true,
    });
    await visitOnce(url, 3);
    const answers = {
      '/me.png': { headers: { 'cache-control': 'private' } },
      '/lost.png': { status: 200, body: '<!doctype html>' },
      '/logo.svg': { status: 403, body: '' },
    };
    t.site.fault = (path) => answers[path];
    await t.tab.goto(url);
    await t.tab.evaluate(async () => {
      for (const src of ['me.png', 'lost.png', 'new.png'])
        await Promise.allSettled([Object.assign(new Image(), { src }).decode()]);
    });
    await eventually(async () =>
      assert.deepEqual(
        (await keptImages()).filter((name) => /\.(png|svg)/.test(name)),
        ['new.png'],
      ),
    );
  });

  it('works inside a site’s own worker, which it never replaces', async () => {
    const own = "importScripts('/mri-site-sw.js'); onactivate = (event) => event.waitUntil(clients.claim())";
    const register = '<script>onload = () => navigator.serviceWorker.register("own.js")</script>';
    const url = await adoptedPage(t.site, BODY + register, { files: { ...files, 'own.js': own }, offline: true });
    await visitOnce(url, 3);
    t.site.offline = true;
    await t.tab.goto(url);
    await shows(['red', 'blue', 'green']);
    assert.match(await t.tab.evaluate(() => navigator.serviceWorker.controller.scriptURL), /own\.js$/);
  });

  it('stays within the ready worker’s budget, and drops the oldest first', async () => {
    const { length } = await PHOTOS['red.jpg'];
    await t.site.write(PHOTOS);
    await t.tab.goto(await t.site.page('', { head: '' }));
    await t.tab.evaluate(
      (url) => void navigator.serviceWorker.register(url),
      `mri-sw.js?images&maxBytes=${length * 2}`,
    );
    await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    for (const name of ['red.jpg?1', 'red.jpg?2', 'red.jpg?3']) {
      await t.tab.evaluate((src) => Object.assign(new Image(), { src }).decode(), name);
      await until(async () => (await keptImages()).includes(name));
    }
    await eventually(async () => assert.deepEqual(await keptImages(), ['red.jpg?2', 'red.jpg?3']));
  });
});
