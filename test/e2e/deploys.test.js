import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import {
  api,
  assertShows,
  colorOf,
  colorsOnScreen,
  handWritten,
  iconFiles,
  icons,
  manifestInWorker,
  settled,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { eventually, until } from '../support/until.js';
import { it, variations } from '../support/variations.js';

describe('a deploy, on a page that never finishes loading', () => {
  const t = useBrowser();

  /** A build's stored files are read with no lookup in the manifest, which would revalidate it at once. */
  async function deployLarge(count) {
    await t.site.build(iconFiles(count));
    appendFileSync(join(t.site.root, 'img/mri-manifest.json'), ' '.repeat(70_000));
  }

  it('is still noticed in a large manifest', async () => {
    await deployLarge(6);
    const url = await t.site.page(icons(6, 32));
    await visit(t.tab, url);
    await takenOver(t.tab, 6);
    await deployLarge(7);
    t.site.fault = (path) => path === '/hangs.png' && 'hang';
    const stalled = await t.site.page(icons(6, 32) + '<img src="hangs.png" alt="">', { name: 'stalled.html' });
    t.site.log = [];
    await t.tab.evaluate(
      (src) => void document.body.append(Object.assign(document.createElement('iframe'), { src })),
      stalled,
    );
    await until(() => t.site.log.some(({ path }) => path.endsWith('manifest.json')));
    const deployed = await (await fetch(t.site.origin + '/img/mri-manifest.json')).text();
    await until(async () => (await manifestInWorker(t.tab)) === deployed);
  });
});

describe('a deploy, while a file is on its way', () => {
  const t = useBrowser();
  const storedCount = async () => (await api(t.tab, 'cacheUsage')).variants;

  /** Asks for an icon, and deploys `files` before the server answers. Resolves to the function that lets it answer. */
  async function deployDuringDownload(name, files) {
    await t.site.build(iconFiles(2));
    await visit(t.tab, await t.site.page('', { name: 'empty.html' }));
    await takenOver(t.tab, 0);
    let answer;
    t.site.fault = (path) => {
      if (answer || !path.endsWith('.png')) return undefined;
      const body = readFileSync(join(t.site.root, path));
      const headers = { 'content-type': 'image/png', 'cache-control': 'public, max-age=31536000, immutable' };
      return new Promise((resolve) => (answer = () => resolve({ status: 200, body, headers })));
    };
    await t.tab.evaluate((url) => void (window.late = fetch(url)), `img/${name}?mri=32x32`);
    await until(() => answer);
    await t.site.build(files);
    await manifestInWorker(t.tab, 'fresh');
    return async () => {
      answer();
      assert.equal(await t.tab.evaluate(async () => (await window.late).status), 200);
    };
  }

  it('keeps the prefetched new file of a changed image, and not the old one that comes after it', async () => {
    const finishDownload = await deployDuringDownload('i0.png', iconFiles(2, { 0: 1 }));
    await api(t.tab, 'prefetch', ['img/i0.png']);
    const pinned = await until(async () => (await storedUrls(t.tab))[0]);
    await finishDownload();
    await eventually(async () => assert.equal(await storedCount(), 1));
    await eventually(async () => assert.deepEqual(await storedUrls(t.tab), [pinned]));
  });

  it('does not keep the file of a removed image', async () => {
    const finishDownload = await deployDuringDownload('i1.png', iconFiles(1));
    await finishDownload();
    await eventually(async () => assert.equal(await storedCount(), 0));
  });
});

describe('a deploy, whose new file may not be stored', () => {
  const t = useBrowser();

  it('keeps the prefetched old one, and does not download the new one over and over', async () => {
    await t.site.build(iconFiles(2));
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    await api(t.tab, 'prefetch', ['img/i0.png']);
    const pinned = await until(async () => (await storedUrls(t.tab))[0]);
    await t.site.build(iconFiles(2, { 0: 1 }));
    t.site.headers = { 'cache-control': 'no-store' };
    t.site.log = [];
    await manifestInWorker(t.tab, 'fresh');
    await until(() => t.site.imageRequests.length);
    // Each of these takes the worker as long as another try would.
    for (let i = 0; i < 10; i++) await manifestInWorker(t.tab, 'fresh');
    assert.equal(t.site.imageRequests.filter(({ path }) => path.endsWith('.png')).length, 1);
    assert.deepEqual(await storedUrls(t.tab), [pinned]);
  });
});

describe('a deploy, with an entry that cannot be read', () => {
  const t = useBrowser();

  it('keeps that image’s file while it prunes a changed one’s', async () => {
    const files = handWritten(2);
    await t.site.write(files);
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    await api(t.tab, 'prefetch', ['img/i0.png', 'img/i1.png']);
    const [ofBad, ofChanged] = await storedUrls(t.tab);
    const manifest = JSON.parse(files['img/mri-manifest.json']);
    manifest.images['i0.png'] = 7;
    for (const variant of manifest.images['i1.png'].variants) variant.url += '?v=2';
    await t.site.write({ 'img/mri-manifest.json': JSON.stringify(manifest) });
    await manifestInWorker(t.tab, 'fresh');
    await eventually(async () => assert.deepEqual(await storedUrls(t.tab), [ofBad, ofChanged + '?v=2']));
  });
});

describe('looking for a deploy, with two pages open', () => {
  const t = useBrowser();

  it('asks about the manifest and an unhashed file once for each page, however they take turns', async () => {
    await t.site.write(handWritten(1));
    const url = await t.site.page(icons(1, 32));
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    const other = await t.site.page('', { head: '', name: 'other.html' });
    t.site.log = [];
    await t.tab.evaluate(async (src) => {
      const frame = document.body.appendChild(Object.assign(document.createElement('iframe'), { src }));
      await new Promise((resolve) => (frame.onload = resolve));
      for (let turn = 0; turn < 20; turn++) {
        await (turn % 2 ? window : frame.contentWindow).fetch('img/i0.png?mri=32x32');
        // This gives a check that the turn has started the time to end.
        await fetch('turn.txt');
      }
    }, other);
    for (const name of ['mri-manifest.json', 'i0.png']) {
      const checks = t.site.log.filter(({ path }) => path.endsWith(name)).length;
      assert.ok(checks >= 1 && checks <= 2, `${name} was asked about ${checks} times`);
    }
  });
});

for (const count of variations([6, 1])) {
  describe(`a deploy, with ${count} on the page`, () => {
    const t = useBrowser();

    async function visitOnce(body = icons(count, 32), stored = count) {
      const url = await t.site.page(body);
      await visit(t.tab, url);
      await takenOver(t.tab, stored);
      t.site.log = [];
      return url;
    }

    /** The first load after a deploy, up to the moment when the worker has the new manifest. */
    async function firstLoadAfter(url) {
      const deployed = await (await fetch(t.site.origin + '/img/mri-manifest.json')).text();
      await visit(t.tab, url);
      await until(async () => (await manifestInWorker(t.tab)) === deployed);
    }

    it('shows a changed image by the second load, downloads no other, and prunes the old one', async () => {
      await t.site.build(iconFiles(6));
      const url = await visitOnce();
      const before = await storedUrls(t.tab);
      await t.site.build(iconFiles(6, { 0: 1 }));
      await firstLoadAfter(url);
      await visit(t.tab, url);
      await assertShows(t.tab, count, 32, { 0: 1 });
      assert.equal(t.site.imageRequests.length, 1);
      await eventually(async () => {
        const after = await storedUrls(t.tab);
        assert.deepEqual([after.length, after.filter((each) => before.includes(each)).length], [count, count - 1]);
      });
    });

    it('does the same when the URLs carry no hash and the manifest stays as it was', async () => {
      await t.site.write(handWritten(6));
      const url = await visitOnce();
      await t.site.write({ 'img/32x32/i0.png': iconFiles(1, { 0: 1 })['32x32/i0.png'] });
      await visit(t.tab, url);
      await until(() => t.site.imageRequests.filter(({ status }) => status).length >= count);
      await until(() =>
        t.tab.evaluate(async () => {
          const context = new OffscreenCanvas(1, 1).getContext('2d');
          context.drawImage(await createImageBitmap(await (await fetch('img/i0.png?mri=2x')).blob()), 0, 0);
          return context.getImageData(0, 0, 1, 1).data[2] > 20;
        }),
      );
      await visit(t.tab, url);
      await assertShows(t.tab, count, 32, { 0: 1 });
      assert.deepEqual(
        t.site.imageRequests.filter(({ status }) => status === 200).map(({ path }) => path),
        ['/img/32x32/i0.png'],
      );
    });

    it('prunes removed images, replaces pinned ones, and keeps a changed one for offline use', async () => {
      await t.site.build(iconFiles(8));
      const url = await visitOnce();
      await api(t.tab, 'prefetch', ['img/i6.png', 'img/i7.png']);
      await t.site.build(iconFiles(7, { 0: 1, 6: 1 }));
      const before = await storedUrls(t.tab);
      await firstLoadAfter(await t.site.page('', { name: 'empty.html' }));
      await eventually(async () => {
        const after = await storedUrls(t.tab);
        assert.deepEqual([after.length, after.filter((each) => !before.includes(each)).length], [count + 1, 1]);
      });
      t.site.offline = true;
      await visit(t.tab, url);
      await assertShows(t.tab, count, 32);
    });

    for (const [where, controlled] of [
      ['worker', true],
      ['page', false],
    ]) {
      it(`refreshes the ${where}’s manifest after a 404, and tries once more`, async () => {
        await t.site.build(iconFiles(6));
        if (controlled) await visitOnce('', 0);
        else t.site.remove('mri-sw.js');
        await t.tab.goto(await t.site.page(`<div hidden>${icons(count, 32)}</div>`));
        await until(() => t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth));
        await until(() => t.site.log.some(({ path, status }) => path.endsWith('manifest.json') && status));
        const releases = [1, 1, 1, 1, 1, 1];
        await t.site.build(iconFiles(6, releases));
        await t.tab.evaluate(() => (document.querySelector('div').hidden = false));
        await settled(t.tab);
        await assertShows(t.tab, count, 32, releases);
        assert.equal(
          t.site.imageRequests.filter(({ status, path }) => status === 404 && path.endsWith('.png')).length,
          count,
        );
      });
    }

    for (const [name, text] of [
      ['cut short', '{"version":1,"ro'],
      ['an HTML page', '<!doctype html>'],
      ['all bad entries', '{"version":1,"images":{"i0.png":7}}'],
    ]) {
      it(`keeps the last good manifest when the new one is ${name}`, async () => {
        await t.site.build(iconFiles(6));
        const url = await visitOnce();
        await t.site.write({ 'img/mri-manifest.json': text });
        await visit(t.tab, url);
        await manifestInWorker(t.tab, 'fresh');
        await stopWorker(t.tab, t.site);
        await visit(t.tab, url);
        assert.deepEqual((await colorsOnScreen(t.tab))[0], colorOf(0, 32));
      });
    }
  });
}
