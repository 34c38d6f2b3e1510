import assert from 'node:assert/strict';
import { describe } from 'node:test';
import {
  api,
  assertShows,
  colorsOnScreen,
  htmlAnswer,
  iconFiles,
  icons,
  isKept,
  storedUrls,
  takenOver,
  textAt,
  useBrowser,
  visit,
  widths,
} from '../support/e2e.js';
import { AVATAR, avatarAnswer, logIn, userOf, USERS } from '../support/logins.js';
import { TAGS } from '../support/site.js';
import { until } from '../support/until.js';
import { it, variations } from '../support/variations.js';

const TIMEOUT_MS = 200;
const PRIVATE = { 'cache-control': 'private, no-cache' };
const KINDS = [PRIVATE, { vary: 'Accept-Encoding, Cookie' }, { vary: 'authorization' }];

const t = useBrowser();
const workerUrl = (options = '') =>
  `mri-sw.js?pages${options}${options.includes('timeout') ? '' : '&timeout=' + TIMEOUT_MS}`;

/** The slowness is the input here: the server takes well over the worker's timeout. */
const slowly = (answer) => new Promise((resolve) => setTimeout(resolve, TIMEOUT_MS * 4, answer));

async function controlled(options) {
  await visit(t.tab, await t.site.page('', { head: TAGS({ manifest: '', worker: workerUrl(options) }) }));
  await takenOver(t.tab, 0);
}

describe('a private page', () => {
  let server;
  const account = () => textAt(t.tab, t.site.origin + '/account');
  const home = () => t.tab.goto(t.site.origin + '/index.html');

  async function seenByAnn(options, headers = PRIVATE) {
    server = (answer) => answer;
    t.site.fault = (path, request) => path === '/account' && server(htmlAnswer(userOf(t.site, request), headers));
    await controlled(options);
    await logIn(t.tab, t.site, 'ann');
    assert.equal(await account(), 'ann');
    if (options) await until(() => isKept(t.tab, '/account'));
  }

  for (const headers of variations(KINDS)) {
    it(`with ${JSON.stringify(headers)} is not shown to the next user, or offline`, async () => {
      await seenByAnn('', headers);
      await logIn(t.tab, t.site, 'bob');
      server = slowly;
      assert.equal(await account(), 'bob');
      assert.equal(await isKept(t.tab, '/account'), false);
      t.site.offline = true;
      assert.equal(await account(), '');
    });
  }

  it('is shown offline with keepPrivate, but never for a server that is slow or failing', async () => {
    await seenByAnn('&keepPrivate');
    server = () => ({ ...htmlAnswer('Down'), status: 503 });
    assert.equal(await account(), 'Down');
    t.site.offline = true;
    assert.equal(await account(), 'ann');
    t.site.offline = false;
    await logIn(t.tab, t.site, 'bob');
    server = slowly;
    assert.equal(await account(), 'bob');
  });

  for (const status of variations([302, 401, 403, 404, 410])) {
    it(`is removed by a ${status}`, async () => {
      await seenByAnn('&keepPrivate');
      server = () => ({ ...htmlAnswer('No', { location: '/index.html' }), status });
      await account();
      await home();
      await until(async () => !(await isKept(t.tab, '/account')));
    });
  }

  it('is removed by clearCache(), and so is one that was on its way', async () => {
    await seenByAnn('&keepPrivate');
    let release;
    server = (answer) => new Promise((resolve) => (release = () => resolve(answer)));
    await t.tab.evaluate(
      () => void document.body.append(Object.assign(document.createElement('iframe'), { src: 'account' })),
    );
    await until(() => release);
    await api(t.tab, 'clearCache');
    release();
    await until(() => t.tab.evaluate(() => frames[0].document.querySelector('main')?.textContent));
    t.site.offline = true;
    assert.equal(await account(), '');
  });

  it('that an earlier release kept is not shown', async () => {
    await controlled();
    await t.tab.evaluate(
      async ({ body, headers }) => {
        await (await caches.open(`mri-img pages ${location.origin}/`)).put('/account', new Response(body, { headers }));
      },
      htmlAnswer('ann', PRIVATE),
    );
    t.site.offline = true;
    assert.equal(await account(), '');
  });
});

for (const count of [1, 4]) {
  describe(`a private image, ${count} on the page`, () => {
    let server;
    let url;
    const shown = async () => {
      await visit(t.tab, url);
      return (await widths(t.tab)).every(Boolean) ? (await colorsOnScreen(t.tab)).at(-1) : 'error';
    };

    async function seenByAnn(options, headers = PRIVATE, refusal = 403) {
      server = (answer) => answer;
      t.site.fault = (path, request) =>
        /me.*png$/.test(path) && server(avatarAnswer(path, userOf(t.site, request), headers, refusal));
      await t.site.write({ 'img/mri-manifest.json': JSON.stringify({ version: 1, images: { 'me.png': AVATAR } }) });
      await controlled(options);
      await logIn(t.tab, t.site, 'ann');
      const body = '<mri-img src="img/me.png" alt="" width="32"></mri-img>'.repeat(count);
      url = await t.site.page(body, { name: 'me.html', head: TAGS({ worker: workerUrl(options) }) });
      assert.deepEqual(await shown(), USERS.ann);
      await until(() => isKept(t.tab, url));
    }

    for (const headers of variations(KINDS)) {
      it(`with ${JSON.stringify(headers)} is not stored, and follows the user`, async () => {
        await seenByAnn('', headers);
        assert.deepEqual(await storedUrls(t.tab), []);
        await logIn(t.tab, t.site, 'bob');
        assert.deepEqual(await shown(), USERS.bob);
        await logIn(t.tab, t.site);
        assert.equal(await shown(), 'error');
      });
    }

    it('is shown offline with keepPrivate, but never for a server that is slow or failing', async () => {
      await seenByAnn('&keepPrivate');
      server = () => ({ status: 503, body: '' });
      assert.equal(await shown(), 'error');
      t.site.offline = true;
      assert.deepEqual(await shown(), USERS.ann);
      t.site.offline = false;
      await logIn(t.tab, t.site, 'bob');
      server = slowly;
      assert.deepEqual(await shown(), USERS.bob);
    });

    for (const refusal of variations([401, 403, 404, 410])) {
      it(`that is not marked so is removed by a ${refusal}, at every size`, async () => {
        // A public copy may stand in for a slow server, which a busy machine must not look like.
        await seenByAnn('&timeout=15000', {}, refusal);
        await api(t.tab, 'prefetch', 'img/me.png');
        await logIn(t.tab, t.site);
        await shown();
        await until(async () => (await storedUrls(t.tab)).length < 2);
        assert.equal(await shown(), 'error');
        assert.deepEqual(await storedUrls(t.tab), []);
      });
    }
  });
}

describe('a built set behind a login', () => {
  async function seenByAnn(options) {
    await t.site.build(iconFiles(6));
    const answer = t.site.host.answer;
    t.site.host = {
      answer(site, path, headers) {
        const normal = answer(site, path, headers);
        if (!path.startsWith('/img/')) return normal;
        return userOf(site, { headers })
          ? { ...normal, headers: { ...normal.headers, ...PRIVATE } }
          : { status: 403, headers: {}, body: '' };
      },
    };
    await t.tab.goto(await t.site.page('', { head: '', name: 'login.html' }));
    await logIn(t.tab, t.site, 'ann');
    const url = await t.site.page(icons(6, 32), { head: TAGS({ worker: workerUrl(options) }) });
    await visit(t.tab, url);
    await takenOver(t.tab, options ? 6 : 0);
    await visit(t.tab, url);
    await assertShows(t.tab, 6, 32);
    return url;
  }

  it('is not stored, from the page’s packs or the worker’s', async () => {
    await seenByAnn();
    assert.deepEqual(await storedUrls(t.tab), []);
  });

  it('works offline with keepPrivate, until the server refuses it', async () => {
    const url = await seenByAnn('&keepPrivate');
    t.site.offline = true;
    await visit(t.tab, url);
    await assertShows(t.tab, 6, 32);
    await logIn(t.tab, t.site);
    for (const offline of [false, true]) {
      t.site.offline = offline;
      await visit(t.tab, url);
      assert.deepEqual(await widths(t.tab), Array(6).fill(0));
    }
  });
});

describe('a request that the page made', () => {
  it('is not repeated when its answer was no-store', async () => {
    const once = { 'cache-control': 'no-store' };
    const head = '<script src="once.js"></script>' + TAGS();
    t.site.fault = (path) => {
      if (path === '/once.js')
        return { status: 200, body: '', headers: { 'content-type': 'text/javascript', ...once } };
      return (
        path === '/confirm' && {
          status: 200,
          body: `<!doctype html>${head}`,
          headers: { 'content-type': 'text/html', ...once },
        }
      );
    };
    await t.tab.goto(t.site.origin + '/confirm?token=1');
    await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    // The worker hears of a route only after it has heard of the visit.
    await t.tab.evaluate(() => history.pushState(null, '', '/next'));
    await until(() => isKept(t.tab, '/next'));
    await api(t.tab, 'cacheUsage');
    assert.deepEqual(
      t.site.log.map(({ path }) => path).filter((path) => /confirm|once/.test(path)),
      ['/confirm', '/once.js'],
    );
  });
});
