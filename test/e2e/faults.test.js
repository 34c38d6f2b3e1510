import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { freePort } from '../support/browser.js';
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
  takenOver,
  useBrowser,
  visit,
  widths,
} from '../support/e2e.js';
import { png, ROOT, writeFiles } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { until } from '../support/until.js';

async function controlled(t, head) {
  await visit(t.tab, await t.site.page('', { head, name: 'empty.html' }));
  await takenOver(t.tab, 0);
}

for (const count of [1, 6]) {
  describe(`faults, with ${count} on the page`, () => {
    const t = useBrowser();
    const cutShort = (path) => readFileSync(join(t.site.root, path)).subarray(0, 70);

    for (const [name, fault] of Object.entries({
      'fallback HTML': () => ({
        status: 200,
        body: '<!doctype html><svg></svg>',
        headers: { 'content-type': 'text/html' },
      }),
      'a 206': (path) => ({ status: 206, body: cutShort(path), headers: { 'content-range': 'bytes 0-69/200' } }),
      'a truncated file': (path) => ({ body: cutShort(path), headers: { 'content-type': 'image/png' } }),
      'a dropped connection': (path, _request, response) => (
        response.writeHead(200, { 'content-length': 999 }).write(cutShort(path), () => response.destroy()),
        'answered'
      ),
      'a 500': () => ({ status: 500, body: '' }),
    })) {
      it(`never stores ${name}, and shows the next best`, async () => {
        await t.site.build(iconFiles(6), { packs: false });
        await controlled(t);
        t.site.fault = (path, ...rest) => path.includes('.32x32.') && fault(path, ...rest);
        const url = await t.site.page(icons(count, 32));
        await visit(t.tab, url);
        await assertShows(t.tab, count, 64);
        assert.deepEqual(await widths(t.tab), Array(count).fill(64));
        assert.deepEqual(
          (await storedUrls(t.tab)).filter((each) => each.includes('.32x32.')),
          [],
        );
        t.site.fault = () => undefined;
        await visit(t.tab, url);
        await assertShows(t.tab, count, 32);
      });
    }

    it('shows a no-store image, and does not store it', async () => {
      await t.site.write(handWritten(6));
      await controlled(t);
      t.site.fault = (path) => path.endsWith('.png') && { headers: { 'cache-control': 'no-store' } };
      await visit(t.tab, await t.site.page(icons(count, 32)));
      await assertShows(t.tab, count, 32);
      assert.deepEqual(await storedUrls(t.tab), []);
    });

    it('drops a stored entry that does not decode, and fetches it again', async () => {
      await t.site.build(iconFiles(6));
      const url = await t.site.page(icons(count, 32));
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
      await t.site.write(handWritten(6));
      await controlled(t);
      t.site.fault = (path, request) =>
        path.endsWith('.png') &&
        !request.url.includes('moved') && { status: 302, body: '', headers: { location: path + '?moved' } };
      await visit(t.tab, await t.site.page(icons(count, 32)));
      await assertShows(t.tab, count, 32);
      await takenOver(t.tab, count);
    });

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

  it(
    'work behind nginx with the configuration in the docs',
    { skip: !process.env.CI && spawnSync('nginx', ['-v']).error && 'nginx is not installed' },
    async (test) => {
      const files = await t.newSite({ scripts: false });
      await files.build(iconFiles(12));
      for (const folder of [files.root, dirname(files.root)]) chmodSync(folder, 0o755);
      const port = await freePort();
      const [, locations] = /```nginx\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/cdn.md'), 'utf8'));
      const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
        .map((name) => `${name}_temp_path ${name};`)
        .join('');
      const prefix = await writeFiles({
        'nginx.conf': `daemon off; pid pid; events {} http { ${temporary} types { image/png png; application/json json; } access_log access.log;
        server { listen 127.0.0.1:${port}; root ${files.root}; ${locations} } }`,
      });
      const nginx = spawn('nginx', ['-p', prefix, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
      test.after(() => nginx.kill());
      const cdn = `http://127.0.0.1:${port}/img`;
      await until(() => fetch(cdn + '/mri-manifest.json'));

      const chosen = [0, 2, 4, 6, 8, 10];
      const url = await t.site.page(
        chosen.map((i) => `<mri-img src="${cdn}/i${i}.png" alt="" width="32"></mri-img>`).join(''),
        { head: TAGS({ manifest: cdn + '/mri-manifest.json' }) },
      );
      await visit(t.tab, url);
      await takenOver(t.tab, 6);
      assert.deepEqual(
        readFileSync(join(prefix, 'access.log'), 'utf8')
          .match(/GET \S+\.(pack|png) \S+ \d+/g)
          .map((line) => line.slice(-3)),
        ['206'],
      );
      nginx.kill();
      t.site.offline = true;
      await visit(t.tab, url);
      assert.deepEqual(
        await colorsOnScreen(t.tab),
        chosen.map((i) => colorOf(i, 32)),
      );
    },
  );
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
      await visit(t.tab, url);
      await takenOver(t.tab, 6);
      assert.equal(site.imageRequests.length, data ? 1 : 6 * HAND_OVER_COPIES);
      site.offline = true;
      await visit(t.tab, url);
      await assertShows(t.tab, 6, 32);
      assert.equal((await api(t.tab, 'cacheUsage')).variants, 6);
    });
  }
});
