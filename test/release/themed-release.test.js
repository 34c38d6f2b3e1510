import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { build, check } from 'mri-img/build';
import { rewriteSite } from 'mri-img/server';
import {
  colorsOnScreen,
  screenshot,
  showFromPacks,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
  widths,
} from '../support/e2e.js';
import { pixelsOf, snapshot } from '../support/files.js';
import { installOverStorage, writeStorage } from '../support/storage.js';
import { art } from '../support/themes.js';
import { eventually, until } from '../support/until.js';
import * as release from './themed-release.js';

const { colorsOf, markupOf, PACKED, THEMED, useReleasedSite } = release;
const fixture = (path) => join(release.THEMED_RELEASE, path);
const stored = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));

const t = useBrowser();

async function assertShowsAll(url) {
  await visit(t.tab, url);
  assert.deepEqual((await colorsOnScreen(t.tab)).slice(0, THEMED.length), colorsOf(THEMED));
  await eventually(async () => {
    const frames = await t.tab.evaluate(() =>
      [...document.querySelectorAll('div')].map((frame) => ({
        top: frame.offsetTop,
        missing: frame.firstChild.status.source.detail().missing,
      })),
    );
    assert.deepEqual(
      frames.map(({ missing }) => missing),
      [0, 0],
    );
    await t.tab.evaluate(() => document.querySelectorAll('div > *').forEach(({ style }) => (style.display = 'block')));
    const at = await pixelsOf(await screenshot(t.tab));
    assert.deepEqual(
      frames.map(({ top }) => at(100, top + 4)),
      [release.STRIP_COLOR, release.FOREIGN_COLOR],
    );
  });
}

describe('the output of release 097218f', () => {
  it('passes check, and shows its appearances, monochrome icon and tiles', async () => {
    useReleasedSite(t.site);
    const { errors, warnings } = await check(join(t.site.root, 'img'));
    assert.deepEqual([errors, warnings], [[], []]);
    await assertShowsAll(t.site.origin + '/index.html');
  });

  it('is rebuilt in place under an open page, gains AVIF, and keeps its tiles', async () => {
    useReleasedSite(t.site);
    const out = join(t.site.root, 'img');
    await visit(
      t.tab,
      await t.site.page('<mri-img src="img/photo.jpg" alt="" width="40"></mri-img>', { name: 'a.html' }),
    );
    await takenOver(t.tab, 1);
    const hasAvif = () => Object.keys(snapshot(out)).some((path) => path.endsWith('.avif'));
    const tiles = () => Object.entries(snapshot(out)).filter(([path]) => path.includes('_files/'));
    const before = tiles();
    assert.ok(before.length > 10);
    assert.equal(hasAvif(), false);

    const { errors } = await build({ source: fixture('sources'), out, ...release.BUILD_OPTIONS });
    assert.deepEqual([errors, (await check(out)).errors], [[], []]);
    assert.deepEqual(tiles(), before);
    assert.equal(hasAvif(), true);
    await t.tab.evaluate(() => document.querySelector('mri-img').setAttribute('width', 100));
    await eventually(async () => assert.deepEqual(await widths(t.tab), [130]));

    const unvisited = await t.newSite();
    cpSync(t.site.root, unvisited.root, { recursive: true });
    await assertShowsAll(unvisited.origin + '/index.html');
  });
});

describe('the pages that release 097218f rewrote', () => {
  for (const isRewritten of [false, true]) {
    it(`show their pictures under today’s scripts${isRewritten ? ', after today’s html' : ''}`, async () => {
      useReleasedSite(t.site);
      if (isRewritten) assert.deepEqual((await rewriteSite(t.site.root)).errors, []);
      await visit(t.tab, t.site.origin + '/html.html');
      await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab), colorsOf(THEMED)));
      await visit(t.tab, t.site.origin + '/img.html');
      assert.deepEqual([await widths(t.tab), (await colorsOnScreen(t.tab))[0]], [[16, 130], art('plain', 16, 3)]);
      const facts = await t.tab.evaluate(() => [
        getComputedStyle(document.querySelector('mri-img')).marginRight,
        document.querySelector('mri-img').children.length,
        document.querySelectorAll('style[data-mri]').length,
      ]);
      assert.deepEqual(facts, ['7px', 1, 1]);
    });
  }
});

describe('what release 097218f stored in a browser', () => {
  it('opens offline under today’s worker: the page, a route, appearances, tiles and a pyramid’s descriptor', async () => {
    const storage = stored('storage.json');
    await installOverStorage(t, storage, 'mri-sw.js?pages');
    await assertShowsAll(t.site.origin + '/index.html');
    await assertShowsAll(t.site.origin + '/routed');
    const { bodies } = storage.databases.find(({ name }) => name.startsWith('mri-img ')).stores;
    assert.equal((await storedUrls(t.tab)).length, bodies.length);
  });

  it('gives a page with no worker the icons that it read from packs', async () => {
    useReleasedSite(t.site);
    await t.tab.goto(await t.site.page('', { head: '', name: 'blank.html' }));
    await writeStorage(t.tab, t.site.origin, stored('storage-without-worker.json'));
    t.site.remove('mri-sw.js');
    await showFromPacks(t.tab, t.site, markupOf(PACKED));
    assert.deepEqual([await colorsOnScreen(t.tab), t.site.imageRequests], [colorsOf(PACKED), []]);
  });
});

describe('the scripts of release 097218f', () => {
  for (const name of ['mri-img.js', 'mri-sw.js']) {
    it(`show appearances and tiles with its ${name} beside today’s other file`, async () => {
      useReleasedSite(t.site);
      for (const path of [name, 'mri-img'])
        cpSync(fixture('browser/' + path), join(t.site.root, path), { recursive: true });
      const url = t.site.origin + '/index.html';
      await visit(t.tab, url);
      await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
      await assertShowsAll(url);
      // Under a worker of another version, today’s script fetches for itself.
      if (name === 'mri-sw.js') return;
      await until(async () => (await storedUrls(t.tab)).filter((each) => each.includes('_files/')).length >= 2);
      t.site.offline = true;
      await assertShowsAll(url);
    });
  }
});
