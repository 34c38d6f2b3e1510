import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { describe, it } from 'node:test';
import { parseManifest } from 'mri-img/core';
import { adopt, colorName } from '../support/adopted.js';
import { built } from '../support/built.js';
import { api, colorsOnScreen, isKept, settled, storedUrls, useBrowser, visit } from '../support/e2e.js';
import { listFiles, snapshot, tempFolder } from '../support/files.js';
import { serveUploads } from '../support/handler.js';
import { installOverStorage } from '../support/storage.js';
import { eventually, until } from '../support/until.js';
import { copyOf, fixture, SAVED } from './uploads-release.js';

const t = useBrowser();
const storageIn = (name) => JSON.parse(readFileSync(fixture(name)));
const shows = (selector, names) =>
  eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab, selector)).map(colorName), names));

describe('what release 510dcf9 stored in a browser', () => {
  it('opens offline under today’s worker: an upload, and a group that was saved', async () => {
    await installOverStorage(t, storageIn('storage.json'), 'mri-sw.js?pages');
    await visit(t.tab, t.site.origin + '/index.html');
    await t.tab.evaluate(
      ({ src, width }) =>
        document.body.insertAdjacentHTML('beforeend', `<mri-img src="${src}" width="${width}" alt=""></mri-img>`),
      SAVED,
    );
    await settled(t.tab);
    await shows('mri-img', ['red', 'blue']);
    assert.equal((await api(t.tab, 'cacheUsage', { group: SAVED.group })).variants, 1);
  });

  it('loses the page and the picture that were one user’s, and nothing else', async () => {
    t.site.fault = (path) => /account|me-32/.test(path) && { status: 403, body: '' };
    Object.defineProperty(t.site, 'offline', { get: () => false, set() {} });
    await installOverStorage(t, storageIn('storage.json'), 'mri-sw.js?pages');
    await until(async () => !(await isKept(t.tab, '/account')) && (await storedUrls(t.tab)).length === 2);
    assert.deepEqual(
      [await isKept(t.tab, '/index.html'), (await storedUrls(t.tab)).some((url) => /me-/.test(url))],
      [true, false],
    );
  });

  it('opens offline under today’s worker of site --offline', async () => {
    const out = tempFolder();
    await adopt(fixture('original'), { out, offline: true });
    await t.site.write({ 'mri-site-sw.js': readFileSync(out + '/mri-site-sw.js') });
    await installOverStorage(t, storageIn('storage-site.json'), 'mri-site-sw.js');
    await t.tab.goto(t.site.origin + '/index.html');
    await shows('img', ['red', 'green']);
  });
});

describe('a site that release 510dcf9 adopted', () => {
  it('has its lighter files moved below their originals’ folders by a rerun, in place or as a mirror', async () => {
    const [again, fresh, mirror] = [copyOf('adopted'), copyOf('original'), copyOf('mirror')];
    for (const root of [again, fresh]) await adopt(root);
    await adopt(fixture('original'), { out: mirror });
    assert.deepEqual([snapshot(again), listFiles(mirror)], [snapshot(fresh), listFiles(fresh)]);
    const lighter = listFiles(fresh).filter((path) => /\.200\.avif$/.test(path));
    assert.match(lighter.join(), /^members\/mri-site\/\w+\.200\.avif$/);
  });

  it('is put back to the byte', async () => {
    const root = copyOf('adopted');
    await adopt(root, { undo: true });
    assert.deepEqual(snapshot(root), snapshot(fixture('original')));
  });
});

describe('what release 510dcf9 built and cached', () => {
  it('keeps every name and alias, and a photo’s files, on a rebuild', async () => {
    const out = copyOf('build');
    const { names, get } = await built(fixture('sources'), { out });
    const before = parseManifest(readFileSync(fixture('build/mri-manifest.json')), 'file:///m.json');
    assert.deepEqual([names, names.includes('alert-16.svg')], [before.names(), true]);
    const files = (image) => image.variants.map(({ url }) => url.split('/').at(-1));
    assert.deepEqual(files(get('photo.jpg')), files(before.get('photo.jpg')));
  });

  it('spares site its encoding, and counts towards the handler’s limit', async (test) => {
    const cache = copyOf('cache');
    assert.equal((await adopt(copyOf('original'), { cache, quality: undefined })).encoded, 0);
    const { get } = await serveUploads(test, {}, { source: fixture('uploads'), cache, maxCacheBytes: 8000 });
    assert.equal((await get(`${listFiles(fixture('uploads'))[0]}?mri=80x1`)).status, 200);
    assert.ok(listFiles(cache).reduce((sum, path) => sum + statSync(`${cache}/${path}`).size, 0) <= 8000);
  });
});
