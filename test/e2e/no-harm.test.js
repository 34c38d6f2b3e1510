import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import {
  assertShows,
  colorOf,
  colorsOnScreen,
  handWritten,
  htmlAnswer,
  iconFiles,
  icons,
  stopWorker,
  takenOver,
  textAt,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { noise, png } from '../support/files.js';
import { s3 } from '../support/hosts.js';
import { logIn, userOf } from '../support/logins.js';
import { TAGS } from '../support/site.js';
import { until } from '../support/until.js';

const t = useBrowser();
const ALLOW = { 'access-control-allow-origin': '*' };

describe('a URL that no manifest lists', () => {
  it('is untouched, whatever its mri parameter says, by a running worker and by a starting one', async () => {
    const other = await t.newSite({ scripts: false });
    await t.site.write({ 'mri-manifest.json': handWritten(1)['img/mri-manifest.json'] });
    await visit(t.tab, await t.site.page('', { head: TAGS({ manifest: 'mri-manifest.json', worker: 'mri-sw.js' }) }));
    await takenOver(t.tab, 0);
    for (const site of [t.site, other])
      site.fault = (path, { url }) => /clinics|a\.html/.test(path) && htmlAnswer(url, ALLOW);
    for (const isStopped of [false, true]) {
      for (const query of ['?mri=knee', '?mri=2x']) {
        if (isStopped) await stopWorker(t.tab, t.site);
        assert.equal(await textAt(t.tab, `${t.site.origin}/a.html${query}`), '/a.html' + query);
        if (isStopped) await stopWorker(t.tab, t.site);
        const text = await t.tab.evaluate(async (url) => (await fetch(url)).text(), `${other.origin}/clinics${query}`);
        assert.ok(text.includes(`>/clinics${query}<`), text);
      }
    }
  });
});

describe('a manifest in the worker’s options, on a host that never answers', () => {
  it('holds up no navigation', async () => {
    const silent = await t.newSite({ scripts: false });
    let isWaiting = true;
    silent.fault = (_path, request) => (request.socket.on('close', () => (isWaiting = false)), 'hang');
    t.site.fault = (path) => path === '/next' && htmlAnswer('Next');
    await visit(
      t.tab,
      await t.site.page('', {
        head: TAGS({ manifest: '', worker: `mri-sw.js?pages&manifest=${silent.origin}/m.json` }),
      }),
    );
    await until(() => silent.log.length);
    assert.equal(await textAt(t.tab, t.site.origin + '/next'), 'Next');
    assert.ok(await t.tab.evaluate(() => !!navigator.serviceWorker.controller));
    assert.ok(isWaiting, 'the page came while the worker was still waiting for the manifest');
  });
});

describe('another origin’s manifest', () => {
  for (const worker of ['', 'mri-sw.js']) {
    it(`gets our files without our cookies, ${worker ? 'under' : 'with no'} worker`, async () => {
      const cdn = await t.newSite({ scripts: false });
      const entry = (path) => ({
        width: 16,
        height: 16,
        variants: [{ url: t.site.origin + path, width: 16, height: 16 }],
      });
      cdn.headers = ALLOW;
      await cdn.write({
        'm.json': JSON.stringify({ version: 1, images: { 'a.png': entry('/ours.png'), 'b.png': entry('/logout') } }),
      });
      await t.site.write({ 'ours.png': png(16, 16, 'lime') });
      await t.tab.goto(await t.site.page('', { head: '', name: 'login.html' }));
      await logIn(t.tab, t.site, 'ann');
      const body = ['a', 'b'].map((name) => `<mri-img src="${cdn.origin}/${name}.png" alt=""></mri-img>`).join('');
      const url = await t.site.page(body, { head: TAGS({ manifest: cdn.origin + '/m.json', worker }) });
      for (let visits = 0; visits < 2; visits++) {
        await visit(t.tab, url);
        if (worker) await takenOver(t.tab, 1);
        assert.deepEqual((await colorsOnScreen(t.tab))[0], [0, 255, 0]);
        assert.equal(
          await t.tab.evaluate(() => document.querySelector('mri-img').currentSrc),
          t.site.origin + '/ours.png',
        );
      }
      await t.tab.evaluate(async (src) => {
        const { imageSet, loadImage } = await import('/mri-img/image.js');
        await Object.assign(new Image(), { src: /"(.*?)"/.exec(await imageSet(await loadImage(src)))[1] }).decode();
      }, cdn.origin + '/a.png');
      const named = t.site.log.filter(({ path }) => /ours|logout/.test(path));
      assert.deepEqual([...new Set(named.map((request) => `${request.path} ${userOf(t.site, request)}`))].sort(), [
        '/logout undefined',
        '/ours.png undefined',
      ]);
    });
  }
});

describe('a built manifest’s text', () => {
  async function edited(edit) {
    await t.site.build({ 'a.jpg': noise(200, 100).jpeg().toBuffer() });
    const manifest = JSON.parse(readFileSync(join(t.site.root, 'img/mri-manifest.json')));
    edit(manifest);
    await t.site.write({ 'img/mri-manifest.json': JSON.stringify(manifest) });
    t.site.fault = (path) => path.includes('mri-files') && 'hang';
    await t.tab.goto(await t.site.page('', { head: TAGS({ worker: '' }) }));
    await t.tab.evaluate(() => void (document.body.innerHTML = '<mri-img src="img/a.jpg" alt=""></mri-img>'));
    await until(() => t.site.imageRequests.length);
    return t.tab.evaluate(() => {
      const element = document.querySelector('mri-img');
      return [element, element.shadowRoot.querySelector('[part]')].map(
        (each) => getComputedStyle(each).backgroundImage,
      );
    });
  }

  it('does not reach CSS as a placeholder', async () => {
    assert.deepEqual(await edited(({ rows }) => (rows[0][4] = '#000 url(/spy)')), ['none', 'none']);
  });

  it('does not reach CSS as a size', async () => {
    assert.deepEqual(await edited(({ shapes }) => (shapes[0][0] = '1px;background:url(/spy);top:1')), ['none', 'none']);
  });
});

describe('S3', () => {
  async function onS3() {
    const cdn = await t.newSite({ scripts: false, host: s3 });
    await cdn.build(iconFiles(2));
    return [cdn, TAGS({ manifest: cdn.origin + '/img/mri-manifest.json' })];
  }

  it('is sent no header that its CORS rule lacks, whatever the page’s request had', async () => {
    const [cdn] = await onS3();
    const { variants, ...rest } = JSON.parse(handWritten(1)['img/mri-manifest.json']).images['i0.png'];
    await cdn.write(handWritten(1));
    const entry = { ...rest, variants: variants.map((each) => ({ ...each, url: `${cdn.origin}/img/${each.url}` })) };
    await t.site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'i0.png': entry } }) });
    await visit(t.tab, await t.site.page(''));
    await takenOver(t.tab, 0);
    await t.tab.evaluate(async () => {
      await fetch('img/i0.png?mri=1x', { headers: { accept: 'image/png,'.repeat(20) } });
      await fetch('img/i0.png?mri=2x', { headers: { accept: 'image/png;a="(b)"', 'x-app': '1' }, cache: 'reload' });
      document.body.append(Object.assign(document.createElement('iframe'), { src: 'img/i0.png?mri=4x' }));
    });
    await takenOver(t.tab, 3);
    assert.deepEqual(
      cdn.log.map(({ method }) => method),
      ['GET', 'GET', 'GET'],
    );
  });

  it('gives a script the pixels of a file that an element has shown without CORS', async () => {
    const [cdn] = await onS3();
    const head = TAGS({ manifest: cdn.origin + '/img/mri-manifest.json', worker: '' });
    await visit(t.tab, await t.site.page(icons(1, 32, '', cdn.origin + '/img'), { head }));
    const color = await t.tab.evaluate(async (src) => {
      const { loadImage } = await import('/mri-img/image.js');
      const context = new OffscreenCanvas(1, 1).getContext('2d');
      context.drawImage(await (await loadImage(src)).getResolutionVariant(32, 32).load(), 0, 0);
      return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    }, cdn.origin + '/img/i0.png');
    assert.deepEqual(color, colorOf(0, 32));
  });

  it('after a deploy that removed the old files, shows the new ones', async () => {
    const [cdn, head] = await onS3();
    await visit(t.tab, await t.site.page(icons(1, 16, '', cdn.origin + '/img'), { head }));
    await takenOver(t.tab, 1);
    await cdn.build(iconFiles(2, { 0: 1 }));
    await t.tab.evaluate(() => Object.assign(document.querySelector('mri-img'), { width: 64 }).decode());
    await assertShows(t.tab, 1, 64, { 0: 1 });
  });
});
