import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import {
  api,
  assertShows,
  colorOf,
  colorsOnScreen,
  HAND_OVER_COPIES,
  handWritten,
  iconFiles,
  icons,
  storedUrls,
  showFromPacks,
  takenOver,
  useBrowser,
  visit,
  visitBeforeWorker,
  widths,
} from '../support/e2e.js';
import { png } from '../support/files.js';
import { HOSTS, nginx } from '../support/hosts.js';
import { TAGS } from '../support/site.js';
import { engineVariations, it, variations } from '../support/variations.js';

async function controlled(t, head) {
  await visit(t.tab, await t.site.page('', { head, name: 'empty.html' }));
  await takenOver(t.tab, 0);
}

for (const host of variations(HOSTS)) {
  for (const count of [1, 6]) {
    describe(`faults, with ${count} on the page from ${host.name}`, { skip: host.skip }, () => {
      const t = useBrowser({ host });
      const emptyVisit = async () => {
        await visit(t.tab, await t.iconPage(0, 0, { name: 'index.html' }));
        await takenOver(t.tab, 0);
      };
      const cutShort = (path) => readFileSync(join(t.images.root, path)).subarray(0, 70);

      for (const [name, fault] of engineVariations(
        Object.entries({
          'a truncated file': (path) => ({ body: cutShort(path), headers: { 'content-type': 'image/png' } }),
          'fallback HTML': () => ({
            status: 200,
            body: '<!doctype html><svg></svg>',
            headers: { 'content-type': 'text/html' },
          }),
          'a 206': (path) => ({ status: 206, body: cutShort(path), headers: { 'content-range': 'bytes 0-69/200' } }),
          'a 500': () => ({ status: 500, body: '' }),
        }),
      )) {
        it(`never stores ${name}, and shows the next best`, async () => {
          await t.images.build(iconFiles(6), { packs: false });
          await emptyVisit();
          t.images.fault = (path, ...rest) => path.includes('.32x32.') && fault(path, ...rest);
          const url = await t.iconPage(count, 32);
          await visit(t.tab, url);
          await assertShows(t.tab, count, 64);
          assert.deepEqual(await widths(t.tab), Array(count).fill(64));
          assert.deepEqual(
            (await storedUrls(t.tab)).filter((each) => each.includes('.32x32.')),
            [],
          );
          t.images.fault = () => undefined;
          await visit(t.tab, url);
          await assertShows(t.tab, count, 32);
        });
      }

      it('shows the next best for a missing file, stores it, and goes on storing the others', async () => {
        await t.images.build(iconFiles(7), { packs: false });
        const { rows } = JSON.parse(readFileSync(join(t.images.root, 'img/mri-manifest.json')));
        for (const [, , hashes] of rows.slice(0, count))
          t.images.remove(`img/mri-files/${hashes.split(' ')[1]}.32x32.png`);
        await emptyVisit();
        await visit(t.tab, await t.iconPage(count, 32));
        await assertShows(t.tab, count, 64);
        await takenOver(t.tab, count);
        const urls = [0, 6].map((i) => `${t.images.origin}/img/i${i}.png`);
        const { failed } = await api(t.tab, 'prefetch', urls, { sizes: [32] });
        assert.deepEqual(
          failed.map(({ url }) => url),
          [urls[0]],
        );
        assert.match(failed[0].reason, /missing/);
        await t.tab.evaluate(
          (src) => document.body.appendChild(Object.assign(new Image(), { src })).decode(),
          urls[0] + '?mri=2x',
        );
        assert.deepEqual(await colorsOnScreen(t.tab, 'img'), [colorOf(0, 64)]);
      });

      it('shows a no-store image, and does not store it', async () => {
        await t.images.write(handWritten(6));
        await emptyVisit();
        t.images.fault = (path) => path.endsWith('.png') && { headers: { 'cache-control': 'no-store' } };
        await visit(t.tab, await t.iconPage(count, 32));
        await assertShows(t.tab, count, 32);
        assert.deepEqual(await storedUrls(t.tab), []);
      });

      it('drops a stored entry that does not decode, and fetches it again', async () => {
        await t.images.build(iconFiles(6));
        const url = await t.iconPage(count, 32);
        await visit(t.tab, url);
        await takenOver(t.tab, count);
        await t.tab.evaluate(async () => {
          const request = indexedDB.open(`mri-img ${location.origin}/`);
          await new Promise((resolve) => (request.onsuccess = resolve));
          const transaction = request.result.transaction('bodies', 'readwrite');
          // The signature and the end mark stay, so that only a decoder can tell.
          transaction.objectStore('bodies').openCursor().onsuccess = ({ target: { result: cursor } }) => (
            cursor?.update(cursor.value.fill(0, 12, -12)),
            cursor?.continue()
          );
          await new Promise((resolve) => (transaction.oncomplete = resolve));
          request.result.close();
        });
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
        t.site.offline = true;
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
      });

      it('follows redirects, and keeps the result', async () => {
        await t.images.write(handWritten(6));
        await emptyVisit();
        t.images.fault = (path, request) =>
          path.endsWith('.png') &&
          !request.url.includes('moved') && { status: 302, body: '', headers: { location: path + '?moved' } };
        await visit(t.tab, await t.iconPage(count, 32));
        await assertShows(t.tab, count, 32);
        await takenOver(t.tab, count);
      });
    });
  }
}

for (const count of [1, 6]) {
  describe(`another origin, with ${count} on the page`, () => {
    const t = useBrowser();

    for (const cors of [true, false]) {
      it(`shows images from a CDN ${cors ? 'with' : 'without'} CORS, and ${cors ? 'stores them' : 'stores no opaque answer'}`, async () => {
        const cdn = await t.newSite({ scripts: false });
        await cdn.build(iconFiles(6));
        const allow = { 'access-control-allow-origin': '*' };
        if (cors) cdn.headers = allow;
        else cdn.fault = (path) => path.endsWith('.json') && { headers: allow };
        const head = TAGS({ manifest: cdn.origin + '/img/mri-manifest.json' });
        for (const size of [32, 64]) {
          await visit(t.tab, await t.site.page(icons(count, size, '', cdn.origin + '/img'), { head }));
          await assertShows(t.tab, count, size);
          assert.deepEqual(await widths(t.tab), Array(count).fill(size));
          await takenOver(t.tab, cors ? (count * size) / 32 : 0);
        }
        for (const { path, headers } of cdn.imageRequests)
          if (path.endsWith('.png')) assert.match(headers.accept, /image\/webp/);
      });
    }
  });
}

describe('requests to a CDN', () => {
  const t = useBrowser();

  it('carry credentials as crossorigin says', async () => {
    const cdn = await t.newSite({ scripts: false });
    await cdn.write(handWritten(2));
    cdn.headers = { 'access-control-allow-origin': t.site.origin, 'access-control-allow-credentials': 'true' };
    const head = TAGS({ manifest: cdn.origin + '/img/mri-manifest.json' });
    await controlled(t, head);
    await t.tab.evaluate(() => (document.cookie = 'who=me'));
    const tags = ['anonymous', 'use-credentials'].map(
      (mode, i) => `<mri-img src="${cdn.origin}/img/i${i}.png" alt="" crossorigin="${mode}"></mri-img>`,
    );
    await visit(t.tab, await t.site.page(tags.join(''), { head }));
    await t.tab.evaluate(() => (document.cookie = 'who=;max-age=0'));
    await assertShows(t.tab, 2, 16);
    assert.deepEqual(Object.fromEntries(cdn.imageRequests.map(({ path, headers }) => [path.at(-5), headers.cookie])), {
      0: undefined,
      1: 'who=me',
    });
  });

  it('cannot replace the site’s own images', async () => {
    const cdn = await t.newSite({ scripts: false });
    const entry = { width: 16, height: 16, variants: [{ url: 'evil.png', width: 16, height: 16 }] };
    cdn.headers = { 'access-control-allow-origin': '*' };
    await cdn.write({
      'evil.png': png(16),
      'm.json': JSON.stringify({ version: 1, images: { [t.site.origin + '/img/i0.png']: entry, 'evil.png': entry } }),
    });
    await t.site.write({ 'img/i0.png': iconFiles(1)['32x32/i0.png'] });
    const head = TAGS({ manifest: cdn.origin + '/m.json' });
    await controlled(t, head);
    await visit(t.tab, await t.site.page(icons(1, 32) + '<img src="img/i0.png?mri=1x" alt="">', { head }));
    assert.deepEqual(await colorsOnScreen(t.tab, 'mri-img, img'), [colorOf(0, 32), colorOf(0, 32)]);
    assert.deepEqual(cdn.imageRequests, []);
  });

  it('for scattered icons are one, behind nginx with the configuration in the docs', { skip: nginx.skip }, async () => {
    const cdn = await t.newSite({ scripts: false, host: nginx });
    await cdn.build(iconFiles(12));
    const chosen = [0, 2, 4, 6, 8, 10];
    const folder = cdn.origin + '/img';
    const html = chosen.map((i) => `<mri-img src="${folder}/i${i}.png" alt="" width="32"></mri-img>`).join('');
    await showFromPacks(t.tab, t.site, html, { folder });
    await takenOver(t.tab, 6);
    const url = await t.site.page(html, { head: TAGS({ manifest: folder + '/mri-manifest.json' }) });
    await visit(t.tab, url);
    await takenOver(t.tab, 6);
    assert.deepEqual(
      cdn.imageRequests.map(({ status }) => status),
      [206],
    );
    cdn.offline = t.site.offline = true;
    await visit(t.tab, url);
    assert.deepEqual(
      await colorsOnScreen(t.tab),
      chosen.map((i) => colorOf(i, 32)),
    );
  });
});

describe('a strict page', () => {
  const t = useBrowser();

  for (const data of ['data:', '']) {
    it(`works under /app/ with Trusted Types, ${data ? 'with' : 'without'} data: images`, async () => {
      const site = await t.newSite({ folder: 'app' });
      await site.build(iconFiles(6), {}, 'app/img');
      site.headers = {
        'content-security-policy': `default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' ${data}; require-trusted-types-for 'script'; trusted-types mri-img`,
      };
      const url = await site.page(icons(6, 32), { name: 'app/index.html' });
      await visitBeforeWorker({ tab: t.tab, site }, url);
      await takenOver(t.tab, 6);
      assert.equal(site.imageRequests.length, 6 * HAND_OVER_COPIES);
      site.offline = true;
      await visit(t.tab, url);
      await assertShows(t.tab, 6, 32);
      assert.equal((await api(t.tab, 'cacheUsage')).variants, 6);
    });
  }
});
