import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { htmlAnswer, isKept, takenOver, textAt, useBrowser, visit } from '../support/e2e.js';
import { spa } from '../support/hosts.js';
import { until } from '../support/until.js';

const HEAD = '<link rel="mri-worker" href="/mri-sw.js?pages"><script type="module" src="/mri-img.js"></script>';

async function openApp(t, query = '', more = '') {
  await visit(t.tab, (await t.site.page('<main data-ours>App</main>' + more, { head: HEAD })) + query);
  await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
  await until(() => isKept(t.tab, '/index.html'));
}

async function route(t, path, method = 'pushState') {
  await t.tab.evaluate((name, to) => history[name](null, '', to), method, path);
  await until(() => isKept(t.tab, path));
}

describe('a route that the app reached by script', () => {
  const t = useBrowser();
  const at = (path) => textAt(t.tab, t.site.origin + path);

  it('reloads offline, and so does the next one after that reload, but no other address', async () => {
    await openApp(t);
    await route(t, '/users/7?tab=posts');
    t.site.offline = true;
    assert.equal(await at('/users/7?tab=posts'), 'App');
    await route(t, '/users/8', 'replaceState');
    assert.deepEqual([await at('/users/8'), await at('/users/9')], ['App', '']);
  });

  it('is kept though its page has gone by the time that the server says it has no such HTML', async () => {
    await openApp(t);
    let answer;
    t.site.fault = (path) => path === '/users/7' && new Promise((resolve) => (answer = resolve));
    await route(t, '/users/7');
    await until(() => answer);
    await visit(t.tab, t.site.origin + '/index.html');
    const pages = `mri-img pages ${t.site.origin}/`;
    // The removal of a copy shows that the worker has had the answer.
    await t.tab.evaluate(async (name) => (await caches.open(name)).put('/users/7', new Response('')), pages);
    answer();
    await until(() => t.tab.evaluate(async (cacheName) => !(await caches.match('/users/7', { cacheName })), pages));
    t.site.offline = true;
    assert.equal(await at('/users/7'), 'App');
  });

  it('reloads as the server renders it, with its query, unless that page is private', async () => {
    await openApp(t);
    t.site.fault = (path, { url }) =>
      path.startsWith('/p/') && htmlAnswer(url, path === '/p/basket' ? { 'cache-control': 'private' } : {});
    const go = (path) => t.tab.evaluate((to) => history.pushState(null, '', to), path);
    const isOwnPageKept = (path) =>
      t.tab.evaluate(
        async (url) => !!(await caches.match(url, { cacheName: `mri-img pages ${location.origin}/` })),
        path,
      );
    for (const path of ['/p/basket', '/p/lamp', '/p/lamp?colour=red']) {
      await go(path);
      await until(() => t.site.log.some((entry) => entry.path + entry.search === path));
      await until(async () => (path === '/p/basket' ? !(await isKept(t.tab, path)) : isOwnPageKept(path)));
    }
    t.site.offline = true;
    assert.deepEqual(
      [await at('/p/lamp'), await at('/p/lamp?colour=red'), await at('/p/basket')],
      ['/p/lamp', '/p/lamp?colour=red', ''],
    );
  });

  it('gives way to the server’s own page for it, and does not hide a failing server', async () => {
    await openApp(t);
    await route(t, '/about');
    t.site.fault = (path) => path === '/about' && { ...htmlAnswer('Down'), status: 500 };
    assert.equal(await at('/about'), 'Down');
    t.site.fault = (path) => path === '/about' && htmlAnswer('About');
    assert.equal(await at('/about'), 'About');
    await until(() =>
      t.tab.evaluate(async () => !!(await caches.match('/about', { cacheName: `mri-img pages ${location.origin}/` }))),
    );
    t.site.offline = true;
    assert.equal(await at('/about'), 'About');
  });
});

describe('the kept files', () => {
  const t = useBrowser();

  it('are at most 200, and the oldest go first', async () => {
    await openApp(t);
    const kept = () =>
      t.tab.evaluate(async () =>
        (await (await caches.open(`mri-img pages ${location.origin}/`)).keys()).map(({ url }) => url),
      );
    await t.tab.evaluate(async () => {
      const cache = await caches.open(`mri-img pages ${location.origin}/`);
      await cache.put('/oldest', new Response(''));
      await Promise.all(Array.from({ length: 199 }, (_, i) => cache.put(`/${i}`, new Response(''))));
    });
    await visit(t.tab, await t.site.page('New', { head: HEAD, name: 'new.html' }));
    await until(async () => (await isKept(t.tab, '/new.html')) && !(await isKept(t.tab, '/oldest')));
    assert.equal((await kept()).length, 200);
  });
});

describe('a link that the host redirects', () => {
  const t = useBrowser();

  it('leads to the same page offline, through every step, and so does a redirected script', async () => {
    await openApp(t);
    const moves = { '/old': '/about.html', '/about.html': '/about/', '/a.js': '/b.js' };
    await t.site.write({ 'b.js': 'document.title = "Ran"' });
    t.site.fault = (path) => {
      if (moves[path])
        return { status: 308, body: '', headers: { location: moves[path], 'cache-control': 'no-store' } };
      return path === '/about/' && htmlAnswer('About</main><script src="/a.js"></script>');
    };
    assert.equal(await textAt(t.tab, t.site.origin + '/old'), 'About');
    for (const path of Object.keys(moves)) await until(() => isKept(t.tab, path + '?mri-moved'));
    t.site.offline = true;
    for (const path of ['/old', '/about.html']) {
      assert.equal(await textAt(t.tab, t.site.origin + path), 'About');
      assert.deepEqual(await t.tab.evaluate(() => [location.pathname, document.title]), ['/about/', 'Ran']);
    }
  });
});

describe('the element’s script under a new query', () => {
  const t = useBrowser();

  it('is the new script, online and then offline', async () => {
    await openApp(t);
    await t.site.write({ 'mri-img.js': '/* Deployed */' });
    const text = (url) => t.tab.evaluate(async (each) => (await (await fetch(each)).text()).slice(0, 14), url);
    assert.equal(await text('/mri-img.js?v=2'), '/* Deployed */');
    t.site.offline = true;
    assert.deepEqual(
      [await text('/mri-img.js?v=2'), await text('/mri-img.js?v=1')],
      ['/* Deployed */', '/* mri-img *//'],
    );
  });
});

describe('tracking parameters', () => {
  const t = useBrowser();

  it('make no second page, and other parameters do', async () => {
    await openApp(t, '?utm_source=mail&fbclid=1');
    await visit(t.tab, t.site.origin + '/index.html?gclid=2');
    await visit(t.tab, t.site.origin + '/index.html?page=2&utm_medium=x');
    await until(() => isKept(t.tab, '/index.html?page=2'));
    const kept = await t.tab.evaluate(async () =>
      (await (await caches.open(`mri-img pages ${location.origin}/`)).keys()).map(({ url }) => url),
    );
    assert.deepEqual(
      kept
        .filter((url) => url.includes('.html'))
        .map((url) => new URL(url).search)
        .sort(),
      ['', '?page=2'],
    );
    t.site.offline = true;
    const at = (query) => textAt(t.tab, `${t.site.origin}/index.html${query}`);
    assert.deepEqual([await at('?msclkid=3&utm_campaign=y'), await at('?page=3')], ['App', '']);
  });
});

describe('a host’s fallback page', () => {
  const t = useBrowser({ host: spa });

  it('does not take the place of a kept script', async () => {
    await t.site.write({ 'app.js': 'document.querySelector("main").textContent = "Ran"' });
    await openApp(t, '', '<script src="/app.js"></script>');
    await until(() => isKept(t.tab, '/app.js'));
    t.site.remove('app.js');
    await t.tab.evaluate(async () => {
      await fetch('/app.js', { cache: 'reload' });
    });
    await visit(t.tab, t.site.origin + '/index.html?again');
    await takenOver(t.tab, 0);
    assert.match(await t.tab.evaluate(async () => (await caches.match('/app.js')).text()), /Ran/);
  });
});
