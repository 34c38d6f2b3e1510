import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { colorName, photo } from '../support/adopted.js';
import { api, colorsOnScreen, takenOver, useBrowser, visit, visitBeforeWorker, widths } from '../support/e2e.js';
import { writeFiles } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { uploadPages } from '../support/upload-pages.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const RED = photo('red', 1200, 800);
const { shows, asked, facts, pageWithUploads } = uploadPages(t);

describe('a picture from imageHandler()', () => {
  it('takes one request in a given box, has its true base size, and gets sharper as it grows', async () => {
    const body =
      '<mri-img src="up/a.jpg" width="150" alt=""></mri-img><mri-img src="up/b.jpg" style="width:100px;height:100px;object-fit:cover" alt=""></mri-img><mri-img src="up/c.jpg" height="60" alt=""></mri-img>';
    const { url } = await pageWithUploads(body, { 'a.jpg': RED, 'b.jpg': RED, 'c.jpg': RED }, { worker: '' });
    await visit(t.tab, url);
    await shows(['red', 'red', 'red']);
    assert.deepEqual(await facts(), [
      [1200, 800, 100],
      [1200, 800, 100],
      [1200, 800, 60],
    ]);
    await t.tab.evaluate(() => document.querySelector('mri-img').setAttribute('width', 450));
    await eventually(async () => assert.deepEqual(await widths(t.tab), [486, 106, 108]));
    assert.deepEqual(asked().sort(), [
      'a.jpg?mri=160x1',
      'a.jpg?mri=485x1',
      'b.jpg?mri=106x1&mri-crop=1:1',
      'c.jpg?mri=106x1',
    ]);
  });

  it('has its base size as its box where none is given', async () => {
    const { url } = await pageWithUploads(
      '<mri-img src="up/a.jpg" alt=""></mri-img>',
      { 'a.jpg': photo('red', 300, 200) },
      { worker: '' },
    );
    await visit(t.tab, url);
    assert.deepEqual([await facts(), asked().length], [[[300, 200, 200]], 1]);
  });

  it('is kept offline after one visit, can be prefetched, and is replaced and deleted at once', async () => {
    const { url, source } = await pageWithUploads('<mri-img src="up/a.jpg" width="150" alt=""></mri-img>', {
      'a.jpg': RED,
    });
    await visitBeforeWorker(t, url);
    await takenOver(t.tab, 1);
    await writeFiles({ 'new.jpg': photo('blue') }, source);
    assert.deepEqual((await api(t.tab, 'prefetch', 'up/new.jpg', { sizes: [120] })).failed, []);
    t.site.offline = true;
    await visit(t.tab, url);
    await t.tab.evaluate(() =>
      document.body.insertAdjacentHTML('beforeend', '<mri-img src="up/new.jpg" width="120" alt=""></mri-img>'),
    );
    await shows(['red', 'blue']);
    assert.deepEqual(await facts(), [
      [1200, 800, 100],
      [640, 427, 80],
    ]);

    t.site.offline = false;
    t.site.log.length = 0;
    await t.tab.evaluate(() => dispatchEvent(new Event('online')));
    const askedAgain = await until(() => t.site.imageRequests.find(({ path }) => path.endsWith('new.jpg')));
    assert.equal(askedAgain.search, '?mri=121x1');
    await writeFiles({ 'a.jpg': photo('green', 900, 900) }, source);
    await visit(t.tab, url);
    assert.deepEqual([(await colorsOnScreen(t.tab)).map(colorName), await facts()], [['green'], [[900, 900, 150]]]);
    rmSync(join(source, 'a.jpg'));
    await visit(t.tab, url);
    assert.deepEqual([await widths(t.tab), (await api(t.tab, 'cacheUsage')).variants], [[0], 1]);
  });

  for (const worker of ['', undefined]) {
    it(`waits for a busy server and asks for no larger file, ${worker === '' ? 'with no' : 'with a'} worker`, async () => {
      const { url } = await pageWithUploads(
        '<mri-img src="up/a.jpg" width="150" alt=""></mri-img>',
        { 'a.jpg': RED },
        { worker },
      );
      if (worker === undefined) {
        await visit(
          t.tab,
          await t.site.page('', { name: 'empty.html', head: TAGS({ manifest: 'up/mri-manifest.json' }) }),
        );
        await takenOver(t.tab, 0);
      }
      const { fault } = t.site;
      const isBusy = (path) => path === '/up/a.jpg' && asked().length < 5;
      t.site.fault = (path, ...rest) =>
        isBusy(path) ? { status: 503, body: '', headers: { 'retry-after': '0' } } : fault(path, ...rest);
      await visit(t.tab, url);
      await shows(['red']);
      assert.deepEqual([...new Set(asked().map((each) => each.split('&')[0]))], ['a.jpg?mri=160x1']);
    });
  }

  it('is not asked for again while it is fresh', async () => {
    const body = '<mri-img src="up/a.jpg" width="150" alt=""></mri-img>';
    const { url } = await pageWithUploads(body, { 'a.jpg': RED }, { maxAge: 31_536_000 });
    await visit(t.tab, url);
    await takenOver(t.tab, 1);
    t.site.log = [];
    await visit(t.tab, url);
    await shows(['red']);
    assert.deepEqual(asked(), []);
  });

  it('is not stored if it is private', async () => {
    const { url } = await pageWithUploads(
      '<mri-img src="up/a.jpg" width="150" alt=""></mri-img>',
      { 'a.jpg': RED },
      { private: true },
    );
    await visit(t.tab, url);
    await takenOver(t.tab, 0);
    await visit(t.tab, url);
    await shows(['red']);
    assert.equal((await api(t.tab, 'cacheUsage')).variants, 0);
  });

  it('runs no script when it is an SVG that is opened in a tab', async () => {
    const hostile =
      '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><script>localStorage.ran = 1</script></svg>';
    const { url } = await pageWithUploads('', { 'a.svg': hostile }, { worker: '' });
    await t.tab.goto(t.site.origin + '/up/a.svg');
    await t.tab.goto(url);
    assert.equal(await t.tab.evaluate(() => localStorage.length), 0);
  });

  it('needs no script but the element’s before it is asked for', async () => {
    const { url } = await pageWithUploads('<mri-img src="up/a.jpg" width="150" alt=""></mri-img>', { 'a.jpg': RED });
    await visit(t.tab, url);
    assert.deepEqual(
      t.site.log.slice(0, 4).map(({ path }) => path),
      ['/index.html', '/mri-img.js', '/up/mri-manifest.json', '/up/a.jpg'],
    );
  });
});
