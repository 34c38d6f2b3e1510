import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import {
  api,
  assertShows,
  handWritten,
  iconFiles,
  icons,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { noise, png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

async function controlled(tags) {
  const url = await t.site.page('', { head: TAGS(tags) });
  await visit(t.tab, url);
  await takenOver(t.tab, 0);
  return url;
}

/** What the worker says that it sent for a request URL. */
const report = (url) =>
  t.tab.evaluate(async (each) => JSON.parse(decodeURIComponent((await fetch(each)).headers.get('x-mri'))), url);

const noisy = (side, seed) => noise(side, side, seed).png().toBuffer();

describe('the worker’s answers', () => {
  it('keep an SVG’s scripts from running as the site', async () => {
    await t.site.build({
      'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><script>window.ran = true</script></svg>',
    });
    await controlled();
    const ran = await t.tab.evaluate(async () => {
      const frame = document.body.appendChild(
        Object.assign(document.createElement('iframe'), { src: 'img/a.svg?mri=1x' }),
      );
      await new Promise((resolve) => (frame.onload = resolve));
      return frame.contentDocument?.defaultView.ran ?? false;
    });
    assert.equal(ran, false);
    await takenOver(t.tab, 1);
  });

  it('come from the manifest with the deepest folder', async () => {
    const entry = (url) => ({ width: 8, height: 8, variants: [{ url, width: 8, height: 8 }] });
    await t.site.write({
      'outer.json': JSON.stringify({ version: 1, images: { 'img/a.png': entry('outer.png') } }),
      'img/inner.json': JSON.stringify({ version: 1, images: { 'a.png': entry('inner.png') } }),
      'outer.png': png(8),
      'img/inner.png': png(8),
    });
    await controlled({ manifest: '', worker: 'mri-sw.js?manifest=img/inner.json&manifest=outer.json' });
    await eventually(async () => assert.match((await report('img/a.png?mri=1x')).variant.url, /inner\.png$/));
  });

  it('for an image that no manifest lists are the server’s, to the request as it was made', async () => {
    await t.site.build(iconFiles(1));
    await t.site.write({ 'img/other.png': png(5) });
    await controlled();
    assert.equal(await t.tab.evaluate(async () => (await fetch('img/other.png?v=1&mri=2x')).status), 200);
    assert.deepEqual(
      t.site.imageRequests.map(({ search }) => search),
      ['?v=1&mri=2x'],
    );
  });

  it('treat a 429 as a fault that will pass', async () => {
    await t.site.build(iconFiles(1));
    await controlled();
    await report('img/i0.png?mri=1x');
    t.site.fault = (path) => path.includes('.32x32.') && { status: 429, body: '' };
    const { variant, standIn } = await report('img/i0.png?mri=2x');
    assert.deepEqual([variant.width, standIn], [16, 'unreachable']);
  });

  it('do not ask again about a file that its server calls immutable', async () => {
    await t.site.write(handWritten(2));
    t.site.fault = (path) => path.endsWith('i0.png') && { headers: { 'cache-control': 'max-age=600, immutable' } };
    await controlled();
    const url = await t.site.page(icons(2, 32));
    await visit(t.tab, url);
    t.site.log = [];
    await visit(t.tab, url);
    await until(() => t.site.imageRequests.some(({ path, status }) => path.endsWith('i1.png') && status));
    assert.deepEqual(
      t.site.imageRequests.map(({ path }) => path),
      ['/img/32x32/i1.png'],
    );
  });
});

describe('the worker’s cache', () => {
  const FILES = Object.fromEntries([0, 1, 2, 3].map((i) => [`i${i}.png`, noisy(64, i + 1)]));
  const roomFor = async (count) => ({
    worker: `mri-sw.js?maxBytes=${Math.round((await FILES['i0.png']).length * (count + 0.5))}`,
  });
  const from = async (i) => (await report(`img/i${i}.png?mri=1x`)).from;

  it('pins a file that it had already, for good', async () => {
    await t.site.build(FILES);
    await controlled();
    await from(0);
    const { bytes } = await api(t.tab, 'prefetch', 'img/i0.png');
    await stopWorker(t.tab, t.site);
    assert.equal((await api(t.tab, 'cacheUsage')).pinnedBytes, bytes);
  });

  it('still evicts the oldest after a restart', async () => {
    await t.site.build(FILES);
    await controlled(await roomFor(3));
    for (const i of [0, 1, 2]) await from(i);
    await stopWorker(t.tab, t.site);
    await from(3);
    assert.deepEqual([await from(2), await from(1), await from(0)], ['cache', 'cache', 'network']);
  });

  it('is not emptied for a file that could never fit', async () => {
    await t.site.build({ ...FILES, 'i9.png': noisy(128, 9) });
    await controlled(await roomFor(2));
    assert.deepEqual([await from(0), await from(9), await from(0)], ['network', 'network', 'cache']);
  });

  it('keeps a file that two images share when a deploy removes one of them', async () => {
    await t.site.build({ 'i0.png': FILES['i0.png'], 'i1.png': FILES['i0.png'], 'i2.png': FILES['i2.png'] });
    const url = await controlled();
    for (const i of [0, 1, 2]) await from(i);
    await t.site.build({ 'i0.png': FILES['i0.png'] });
    await visit(t.tab, url);
    await until(async () => (await storedUrls(t.tab)).length < 2);
    assert.equal(await from(0), 'cache');
  });
});

describe('kept pages', () => {
  it('stand in for a server that fails', async () => {
    await t.site.build(iconFiles(1));
    const url = await t.site.page(icons(1, 32));
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    t.site.fault = () => ({ status: 503, body: 'Down', headers: { 'content-type': 'text/html' } });
    await visit(t.tab, url);
    await assertShows(t.tab, 1, 32);
  });

  it('leave out a no-store page', async () => {
    await controlled();
    t.site.fault = (path) => path === '/secret.html' && { headers: { 'cache-control': 'no-store' } };
    for (const name of ['secret.html', 'open.html']) await t.tab.goto(await t.site.page('', { name }));
    await takenOver(t.tab, 0);
    assert.equal(await t.tab.evaluate(async () => !!(await caches.match('secret.html'))), false);
  });
});
