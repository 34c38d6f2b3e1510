import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { colorName, photo } from '../support/adopted.js';
import { colorsOnScreen, isKept, screenshot, storedUrls, useBrowser, variants } from '../support/e2e.js';
import { writeFiles } from '../support/files.js';
import { installShop, startShop } from '../support/shops.js';
import { eventually, until } from '../support/until.js';

const uploads = await writeFiles({
  'chair.jpg': photo('red', 1500, 1000),
  'lamp.jpg': photo('green', 1000, 1500),
  'notes.txt': 'This is no picture.',
});

describe('the example shops', () => {
  const t = useBrowser({ width: 390, height: 844, scale: 2 });
  const shows = (names) =>
    eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab)).map(colorName), names));
  const heading = () => t.tab.evaluate(() => document.querySelector('h1').textContent);

  async function saveShot(title) {
    if (process.env.MRI_SHOTS) writeFileSync(join(process.env.MRI_SHOTS, title + '.png'), await screenshot(t.tab));
  }

  async function assertWorks(name, folder, test) {
    const shop = await startShop(folder, uploads);
    test.after(shop.stop);
    const html = await (await fetch(shop.origin)).text();
    const crawled = [...html.matchAll(/<img [^>]*?\bsrc="([^"]+)"/g)].map(([, src]) => src);
    assert.deepEqual(crawled, ['/uploads/chair.jpg', '/uploads/chair.jpg', '/uploads/lamp.jpg']);

    const complaints = [];
    t.tab.puppeteer.on('console', (message) => /error|warn/.test(message.type()) && complaints.push(message.text()));
    t.tab.puppeteer.on('pageerror', (error) => complaints.push(error.message));
    await t.tab.goto(shop.origin);
    const sizes = async () => (await variants(t.tab)).map(({ width, height }) => `${width}×${height}`);
    await eventually(async () => assert.deepEqual(await sizes(), ['844×563', '368×368', '368×368']));
    await shows(['red', 'red', 'green']);
    await saveShot(name);
    const pictures = await t.tab.evaluate(
      () => performance.getEntriesByType('resource').filter(({ name }) => name.includes('.jpg')).length,
    );
    assert.deepEqual([pictures, complaints], [3, []]);

    await until(async () => (await storedUrls(t.tab)).length === 3 && isKept(t.tab, '/'));
    await t.tab.evaluate(() => ((window.isFirstPage = true), document.querySelector('a[href$=lamp]').click()));
    await eventually(async () => assert.equal(await heading(), 'lamp'));
    assert.ok(await t.tab.evaluate(() => window.isFirstPage), 'the router showed it');
    await until(() =>
      t.tab.evaluate(async () =>
        (await (await caches.match(location.href, { ignoreVary: true })).text()).includes('<h1>lamp'),
      ),
    );
    await until(async () => (await storedUrls(t.tab)).length === 4);
    await shop.stop();
    await t.tab.goto(`${shop.origin}/p/lamp`);
    await eventually(async () =>
      assert.equal(await t.tab.evaluate(() => document.querySelector('mri-img').naturalWidth), 1000),
    );
    await shows(['green']);
    assert.equal(await heading(), 'lamp');
    await saveShot(name + '-offline');
  }

  it('in SvelteKit has pictures for a crawler, downloads each once, and reloads a route offline', async (test) => {
    await assertWorks('sveltekit', await installShop('shop-sveltekit'), test);
  });

  it('in Next.js does the same, and also serves pictures under a basePath', async (test) => {
    const folder = await installShop('shop-next');
    await assertWorks('next', folder, test);

    const edited = (path, from, to) => ({ [path]: readFileSync(join(folder, path), 'utf8').replaceAll(from, to) });
    await writeFiles(
      {
        ...edited('next.config.js', '{ ', "{ basePath: '/shop', "),
        ...edited('lib/shop.js', '/uploads/', '/shop/uploads/'),
      },
      folder,
    );
    const shop = await startShop(folder, uploads);
    test.after(shop.stop);
    const [, path] = /srcSet="(\S+)/i.exec(/<img [^>]*/.exec(await (await fetch(`${shop.origin}/shop`)).text()));
    const response = await fetch(shop.origin + path);
    assert.deepEqual(
      [path.split('?')[0], response.headers.get('content-type')],
      ['/shop/uploads/chair.jpg', 'image/jpeg'],
    );
  });
});
