// A manifest with `unlisted`, in front of a real resizer, and the handler inside real servers.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { describe, it } from 'node:test';
import { imageHandler } from 'mri-img/handler';
import { colorName, photo } from '../support/adopted.js';
import { APPS, startIpx } from '../support/app-sites.js';
import { api, colorsOnScreen, takenOver, useBrowser, visit, visitBeforeWorker, widths } from '../support/e2e.js';
import { tempFolder, writeFiles } from '../support/files.js';
import { ask } from '../support/handler.js';
import { eventually } from '../support/until.js';

const t = useBrowser();
const require = createRequire(APPS + '/');
const FILES = {
  'img/a b/red.jpg': photo('red', 1200, 800),
  'img/small.jpg': photo('green', 300, 200),
  'img/later.jpg': photo('blue'),
};

describe('an unlisted picture from ipx', () => {
  const MANIFESTS = { template: { template: '/_ipx/w_{width}/img/{path}' }, provider: { provider: 'ipx' } };
  for (const [way, fields] of Object.entries(MANIFESTS)) {
    it(`is measured, never enlarged, kept offline and prefetched, by a ${way}`, async (test) => {
      const ipx = await startIpx(await writeFiles(FILES));
      test.after(ipx.stop);
      t.site.fault = (path, { url }) =>
        path.startsWith('/_ipx/') ? ask(ipx.port, url.slice('/_ipx'.length)) : undefined;
      await t.site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, unlisted: true, ...fields }) });
      const url = await t.site.page(
        '<mri-img src="img/a b/red.jpg" width="150" alt=""></mri-img><mri-img src="img/small.jpg" width="450" alt=""></mri-img>',
      );
      await visitBeforeWorker(t, url);
      assert.deepEqual(await widths(t.tab), [160, 300]);
      await takenOver(t.tab, 2);
      assert.equal(new Set(t.site.imageRequests.map(({ path }) => path)).size, 2);
      assert.deepEqual((await api(t.tab, 'prefetch', 'img/later.jpg', { sizes: [90] })).failed, []);

      t.site.offline = true;
      await visit(t.tab, url);
      await t.tab.evaluate(() =>
        document.body.insertAdjacentHTML('beforeend', '<mri-img src="img/later.jpg" width="90" alt=""></mri-img>'),
      );
      await eventually(async () =>
        assert.deepEqual((await colorsOnScreen(t.tab)).map(colorName), ['red', 'green', 'blue']),
      );
      assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth), 160);
    });
  }
});

describe('imageHandler()', () => {
  const handler = async () =>
    imageHandler({ source: await writeFiles(FILES), base: '/up/', cache: tempFolder(), quality: 80 });

  it('works where Express mounts it at a path', async (test) => {
    const server = require('express')()
      .use('/up', (await handler()).middleware)
      .listen(0, '127.0.0.1');
    test.after(() => server.close());
    await once(server, 'listening');
    assert.equal(
      (await ask(server.address().port, '/up/img/small.jpg?mri=99x9')).headers['content-type'],
      'image/avif',
    );
  });

  it('works in Hono', async () => {
    const images = await handler();
    const app = new (require('hono').Hono)().get('/up/*', (context) => images.fetch(context.req.raw));
    assert.equal((await app.request('/up/img/small.jpg?mri=99x9')).headers.get('content-type'), 'image/jpeg');
  });
});
