// Two users share a browser. Nothing that the server sends is marked as private.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { colorName } from '../support/adopted.js';
import {
  api,
  colorsOnScreen,
  HAND_OVER_COPIES,
  handWritten,
  icons,
  assertShows,
  isKept,
  stopWorker,
  storedUrls,
  takenOver,
  textAt,
  useBrowser,
  visit,
  visitBeforeWorker,
  widths,
} from '../support/e2e.js';
import { ask } from '../support/handler.js';
import { nginx, plain } from '../support/hosts.js';
import { startSessionApp } from '../support/session-app.js';
import { until } from '../support/until.js';
import { it, variations } from '../support/variations.js';

const t = useBrowser();
const go = (path) => t.tab.goto(t.site.origin + path);

/** The colour of a picture on a page that is the same for everybody. */
async function shown(src) {
  await visit(t.tab, `${t.site.origin}/show/${src}`);
  return (await widths(t.tab))[0] ? colorName((await colorsOnScreen(t.tab))[0]) : 'nothing';
}

/** The worker stores a picture only after this, so by the time that it has kept a later page it has made up its mind. */
async function checked(path) {
  await until(() => t.site.log.some((entry) => entry.path === path && !entry.headers.cookie));
  const page = `/users/${t.site.log.length}`;
  await go(page);
  await until(() => isKept(t.tab, page));
}

async function startAsAnn(test, options) {
  const app = await startSessionApp(test, t.site, options);
  await go('/login/ann');
  await go('/users/nobody');
  await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
  // With no HTTP cache, as in WebKit's driver, a page that is not static is kept from its second load on.
  await go('/users/nobody');
  await takenOver(t.tab, 0);
  return app;
}

for (const hasCdn of [false, true]) {
  describe(
    `an Express app with sessions${hasCdn ? ', behind nginx’s cache' : ''}`,
    { skip: hasCdn && nginx.skip },
    () => {
      for (const name of hasCdn ? ['moved'] : variations(['etag', 'bare', 'moved'])) {
        it(`never shows one user’s ${name}.jpg to the next: online, from a slow server or offline`, async (test) => {
          const app = await startAsAnn(test, { hasCdn });
          const src = `img/${name}.jpg`;
          assert.equal(await shown(src), 'red');
          await checked('/' + src);
          await go('/logout');
          t.site.offline = true;
          assert.equal(await shown(src), 'nothing');
          t.site.offline = false;
          await go('/login/bob');
          app.isSlow = true;
          assert.deepEqual([await shown(src), await storedUrls(t.tab)], ['blue', []]);
        });
      }

      it('guards an upload, and keeps one that is everybody’s for a user with cookies', async (test) => {
        const app = await startAsAnn(test, { hasCdn });
        assert.deepEqual([await shown('up/private/ann.jpg'), await shown('up/guest.jpg')], ['red', 'green']);
        await checked('/up/private/ann.jpg');
        await takenOver(t.tab, 1);
        const { search, headers } = t.site.log.find(({ path }) => path === '/up/private/ann.jpg');
        const statusOf = async (path) => (await ask(app.port, path + search, { accept: headers.accept })).status;
        assert.deepEqual([await statusOf('/up/private/ann.jpg'), await statusOf('/up/%70rivate/ann.jpg')], [403, 308]);
        await go('/login/bob');
        t.site.offline = true;
        assert.deepEqual([await shown('up/private/ann.jpg'), await shown('up/guest.jpg')], ['nothing', 'green']);
        t.site.offline = false;
        assert.equal(await shown('up/private/ann.jpg'), 'nothing');
      });
    },
  );
}

describe('an Express app with sessions', () => {
  it('never shows one user’s page, or where a link led them, to the next', async (test) => {
    const app = await startAsAnn(test);
    const textOf = (path) => textAt(t.tab, t.site.origin + path);
    assert.deepEqual([await textOf('/me'), await textOf('/account')], ['ann', 'ann']);
    for (const path of ['/me', '/account']) await checked(path);
    await go('/logout');
    t.site.offline = true;
    assert.deepEqual([await textOf('/account'), await textOf('/users/ann'), await textOf('/me')], ['', 'ann', '']);
    t.site.offline = false;
    await go('/login/bob');
    app.failure = 503;
    assert.equal(await textOf('/account'), '');
    Object.assign(app, { failure: 0, isSlow: true });
    assert.equal(await textOf('/account'), 'bob');
  });

  it('asks before it shows a picture from sendFile(), which calls every file public', async (test) => {
    // A public copy may stand in for a slow server, which a busy machine must not look like.
    await startAsAnn(test, { timeout: 15_000 });
    assert.equal(await shown('img/file.jpg'), 'red');
    await takenOver(t.tab, 1);
    await go('/login/bob');
    assert.equal(await shown('img/file.jpg'), 'blue');
  });

  it('lets a deletion at one size cover every size', async (test) => {
    const app = await startAsAnn(test);
    assert.equal(await shown('up/guest.jpg?width=200'), 'green');
    await takenOver(t.tab, 1);
    rmSync(join(app.folder, 'guest.jpg'));
    await shown('up/guest.jpg?width=60');
    await until(async () => (await api(t.tab, 'cacheUsage')).variants === 0);
    t.site.offline = true;
    assert.equal(await shown('up/guest.jpg?width=200'), 'nothing');
  });
});

describe('a static host that sends no Cache-Control', () => {
  for (const validators of variations([['etag', 'last-modified'], ['etag'], ['last-modified'], []])) {
    it(`works offline after one visit, and each file is checked once, with ${validators.join(' and ') || 'no validator'}`, async () => {
      t.site.host = {
        answer(...args) {
          const { headers, ...answer } = plain.answer(...args);
          const kept = Object.entries(headers).filter(([name]) => /^content-/.test(name) || validators.includes(name));
          return { ...answer, headers: Object.fromEntries(kept) };
        },
      };
      await t.site.write(handWritten(2));
      const url = await t.site.page(icons(2, 32));
      await t.tab.goto(t.site.origin + '/img/16x16/i0.png');
      await t.tab.evaluate(() => void (document.cookie = 'visitor=1;path=/'));
      t.site.log = [];
      // With no validator there may be nothing in the HTTP cache to take over.
      if (!validators.length)
        await visit(t.tab, url).then(() => until(() => t.tab.evaluate(() => navigator.serviceWorker.controller)));
      await visitBeforeWorker(t, url);
      await takenOver(t.tab, 2);
      const downloads = t.site.imageRequests.filter(({ status }) => status === 200).length;
      if (validators.length) assert.equal(downloads, 2 * HAND_OVER_COPIES);

      t.site.offline = true;
      await visit(t.tab, url);
      await assertShows(t.tab, 2, 32);
      t.site.offline = false;
      await stopWorker(t.tab, t.site);
      await visit(t.tab, url);
      const later = await t.site.page('', { name: 'later.html' });
      await t.tab.goto(later);
      await until(() => isKept(t.tab, later));
      const checks = t.site.log.filter(({ path, headers }) => !headers.cookie && /\.png|\.json|index/.test(path));
      assert.deepEqual(checks.map(({ path }) => path).sort(), [
        '/img/32x32/i0.png',
        '/img/32x32/i1.png',
        '/img/mri-manifest.json',
        '/index.html',
      ]);
    });
  }
});
