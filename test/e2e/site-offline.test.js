import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { DEFAULT_TIMEOUT_MS } from '../../dist/sw/defaults.js';
import { adopt, adoptedPage, colorName, COLORS, PHOTOS } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import {
  api,
  chromiumOnly,
  colorsOnScreen,
  isKept,
  plainImages,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { noise, png, svg } from '../support/files.js';
import { isAllKept } from '../support/read-page.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();
const BODY =
  '<img src="red.jpg" width="200"><img src="logo.svg" width="40"><p style="height:50px;background:url(green.jpg) center"></p>';
const files = { 'logo.svg': svg(9, `rgb(${COLORS.blue})`) };

const shows = (names) =>
  eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab, 'img, p')).map(colorName), names));
const keptImages = async () => (await plainImages(t.tab)).map((url) => url.split('/').at(-1));

async function visitOnce(url, images) {
  await t.tab.goto(url);
  await until(async () => (await keptImages()).length === images && isKept(t.tab, url));
}

/** Firefox sometimes rejects `decode()` for a sound image that is outside the document. */
const loadImage = (src) =>
  t.tab.evaluate(
    (src) => new Promise((onload, onerror) => Object.assign(new Image(), { onload, onerror, src })).then(Boolean),
    src,
  );

describe('site --offline', () => {
  it('shows the same page after one visit and with no network, at another width too', async () => {
    const script = '<script>if (localStorage.width) document.images[0].width = localStorage.width</script>';
    const url = await adoptedPage(t.site, BODY + script, { files, offline: true });
    await visitOnce(url, 3);
    await until(() => isAllKept(t.tab));
    assert.deepEqual(
      t.site.log.filter(({ path }) => /mri-img|mri-sw/.test(path)),
      [],
    );
    t.site.offline = true;
    for (const width of [200, 500, 60]) {
      await t.tab.evaluate((value) => void (localStorage.width = value), width);
      await t.tab.goto(url);
      await shows(['red', 'blue', 'green']);
      assert.ok(Math.abs((await t.tab.evaluate(() => document.images[0].height)) - (width * 427) / 640) < 1);
    }
  });

  it('keeps a font that its host sends with no type of its own', async () => {
    const head = '<style>@font-face{font-family:a;src:url(a.woff2)}body{font-family:a}</style>';
    await visitOnce(
      await adoptedPage(t.site, BODY + 'Text', { head, files: { ...files, 'a.woff2': 'wOF2' }, offline: true }),
      3,
    );
    await until(() => isKept(t.tab, '/a.woff2'));
  });

  it('keeps no private image and no fallback page, and drops one that is refused', async () => {
    const url = await adoptedPage(t.site, BODY, {
      files: { ...files, 'me.png': png(9), 'new.png': png(9) },
      offline: true,
    });
    await visitOnce(url, 3);
    const answers = {
      '/me.png': { headers: { 'cache-control': 'private' } },
      '/lost.png': { status: 200, body: '<!doctype html>' },
      '/logo.svg': { status: 403, body: '' },
    };
    t.site.fault = (path) => answers[path];
    await t.tab.goto(url);
    await t.tab.evaluate(async () => {
      for (const src of ['me.png', 'lost.png', 'new.png'])
        await Promise.allSettled([Object.assign(new Image(), { src }).decode()]);
    });
    await eventually(async () =>
      assert.deepEqual(
        (await keptImages()).filter((name) => /\.(png|svg)/.test(name)),
        ['new.png'],
      ),
    );
  });

  it('drops every size of a picture when one is refused', async () => {
    await visitOnce(await adoptedPage(t.site, '<img src="red.jpg" width="200">', { offline: true }), 1);
    t.site.fault = (path) => /avif|webp|jpg/.test(path) && { status: 403, body: '' };
    await t.tab.evaluate(() => void (document.images[0].width = 500));
    await eventually(async () => assert.deepEqual(await keptImages(), []));
  });

  it('works inside a site’s own worker, which it never replaces', async () => {
    const own = "importScripts('/mri-site-sw.js'); onactivate = (event) => event.waitUntil(clients.claim())";
    const register = '<script>onload = () => navigator.serviceWorker.register("own.js")</script>';
    const url = await adoptedPage(t.site, BODY + register, { files: { ...files, 'own.js': own }, offline: true });
    await visitOnce(url, 3);
    t.site.offline = true;
    await t.tab.goto(url);
    await shows(['red', 'blue', 'green']);
    assert.match(await t.tab.evaluate(() => navigator.serviceWorker.controller.scriptURL), /own\.js$/);
  });

  const OWN_ANSWERS = `addEventListener('fetch', (event) => {
    if (event.request.url.endsWith('precached.html')) event.respondWith(new Response('<title>Precached</title>', HTML));
    if (event.request.url.endsWith('new.html')) event.respondWith(fetch(event.request).catch(() => new Response('<title>Offline</title>', HTML)));
    if (event.request.destination === 'image') event.respondWith(fetch(event.request));
  })`;
  const startOwn = (code, onActivate = '') =>
    adoptedPage(t.site, BODY + '<script>onload = () => navigator.serviceWorker.register("own.js")</script>', {
      offline: true,
      files: {
        ...files,
        'own.js': `importScripts('/mri-site-sw.js'); const HTML = { headers: { 'content-type': 'text/html' } };
          onactivate = (event) => event.waitUntil(Promise.all([clients.claim(), ${onActivate}])); ${code}`,
      },
    });

  it('leaves the last word to a site’s own worker, and answers where that one fails', async () => {
    const url = await startOwn(OWN_ANSWERS);
    await visitOnce(url, 3);
    t.site.offline = true;
    for (const [path, title] of Object.entries({ '/precached.html': 'Precached', '/new.html': 'Offline' })) {
      await t.tab.goto(t.site.origin + path);
      assert.equal(await t.tab.evaluate(() => document.title), title);
    }
    await t.tab.goto(url);
    await shows(['red', 'blue', 'green']);
  });

  it('asks for a page once if a site’s own worker has turned navigation preload on', async () => {
    // WebKit sometimes repeats a preload by itself, so the worker's own requests are marked.
    const mark = `const plain = fetch;
      self.fetch = (asked, init) => plain(asked.mode === 'navigate' ? asked.url + '&by-worker' : asked, init);`;
    const url = await startOwn(mark, 'registration.navigationPreload.enable()');
    await visitOnce(url, 3);
    await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    await t.tab.goto(url + '?again');
    const asked = t.site.log.filter(({ search, method }) => search.startsWith('?again') && method === 'GET');
    assert.deepEqual([...new Set(asked.map(({ search }) => search))], ['?again']);
    if (ENGINE !== 'webkit') assert.equal(asked.length, 1);
  });

  it('stays within the ready worker’s budget, and drops the oldest first', async () => {
    const { length } = await PHOTOS['red.jpg'];
    await t.site.write(PHOTOS);
    await t.tab.goto(await t.site.page('', { head: '' }));
    await t.tab.evaluate(
      (url) => void navigator.serviceWorker.register(url),
      `mri-sw.js?images&maxBytes=${length * 2}`,
    );
    await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'));
    for (const name of ['red.jpg?1', 'red.jpg?2', 'red.jpg?3']) {
      await loadImage(name);
      await until(async () => (await keptImages()).includes(name));
    }
    await eventually(async () => assert.deepEqual(await keptImages(), ['red.jpg?2', 'red.jpg?3']));
  });
});

describe('site --offline with a router', () => {
  const ROUTER = `<script>async function go(path, picture) {
    history.pushState(null, '', path);
    document.body.replaceChildren(Object.assign(document.createElement('img'), { width: 200, src: picture }));
  }
  if (location.pathname === '/virtual') onload = () => go('/virtual', 'green.jpg')</script>`;

  it('reloads a route from its own HTML and scripts, and one that has none from the first page’s', async () => {
    await t.site.page('<img src="green.jpg" width="200"><script src="own.js"></script>', {
      head: '',
      name: 'own.html',
    });
    const url = await adoptedPage(t.site, '<img src="red.jpg" width="200">' + ROUTER, {
      files: { 'own.js': 'document.title = "Own"' },
      offline: true,
    });
    await visitOnce(url, 1);
    await t.tab.evaluate(() => window.go('/virtual', 'green.jpg'));
    await until(
      async () =>
        (await keptImages()).length === 2 &&
        t.site.log.some(({ path }) => path === '/virtual') &&
        isKept(t.tab, '/virtual'),
    );
    await t.tab.evaluate(() => window.go('/own.html', 'green.jpg'));
    await until(() => isKept(t.tab, '/own.js'));
    t.site.offline = true;
    for (const [path, title] of Object.entries({ '/own.html': 'Own', '/virtual': 'Test' })) {
      await t.tab.goto(t.site.origin + path);
      await shows(['green']);
      assert.equal(await t.tab.evaluate(() => document.title), title);
    }
  });
});

describe('the ready worker’s maxBytes', () => {
  it('is one budget for the element’s variants and for plain images', async () => {
    const picture = (side) => noise(side, side).png().toBuffer();
    await t.site.build({ 'a.png': picture(60) });
    await t.site.write({ 'b.png': picture(61) });
    const maxBytes = Math.round((await picture(61)).length * 1.5);
    const head = TAGS({ worker: `mri-sw.js?images&maxBytes=${maxBytes}` });
    await visit(t.tab, await t.site.page('<mri-img src="img/a.png" alt=""></mri-img>', { head }));
    await takenOver(t.tab, 1);
    await t.tab.evaluate(() => document.body.append(Object.assign(new Image(), { src: 'b.png' })));
    await eventually(async () => assert.deepEqual(await storedUrls(t.tab), [`${t.site.origin}/b.png#plain`]));
    assert.ok((await api(t.tab, 'cacheUsage')).bytes <= maxBytes);
  });
});

describe('the worker of site --offline', () => {
  const SMALL = '<img src="red.jpg" width="200">';
  const traces = async () => [...(await registered()), ...(await keptImages())];
  const registered = () =>
    t.tab.evaluate(async () => [
      ...(await caches.keys()),
      ...(await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope),
    ]);

  for (const type of ['application/zip', 'text/html']) {
    it(`does not read on in a download of ${type} that nobody takes`, chromiumOnly('refused downloads'), async () => {
      await visitOnce(await adoptedPage(t.site, SMALL + '<a href="large">Get</a>', { offline: true }), 1);
      await (await t.tab.puppeteer.createCDPSession()).send('Page.setDownloadBehavior', { behavior: 'deny' });
      let [sent, isClosed] = [0, false];
      t.site.fault = (path, _request, response) => {
        if (path !== '/large') return undefined;
        response.writeHead(200, { 'content-type': type, 'content-disposition': 'attachment' });
        const next = () =>
          ++sent < 300 ? response.write(Buffer.alloc(1e6), (error) => error || next()) : response.end();
        response.on('close', () => (isClosed = true));
        next();
        return 'answered';
      };
      await t.tab.evaluate(() => document.querySelector('a').click());
      await until(() => isClosed);
      assert.ok(sent < 50, `${sent} MB`);
    });
  }

  it('keeps all of a page with 210 scripts', async () => {
    const scripts = Object.fromEntries(
      Array.from({ length: 210 }, (_, i) => [`${i}.js`, 'window.ran = (window.ran ?? 0) + 1']),
    );
    const tags = Object.keys(scripts).map((name) => `<script type="module" src="${name}"></script>`);
    const url = await adoptedPage(t.site, SMALL + tags.join(''), { files: scripts, offline: true });
    await visitOnce(url, 1);
    await until(() =>
      t.tab.evaluate(
        async (names) => (await Promise.all(names.map((name) => caches.match(name)))).every(Boolean),
        Object.keys(scripts),
      ),
    );
    t.site.offline = true;
    await t.tab.goto(url);
    assert.equal(await t.tab.evaluate(() => window.ran), 210);
  });

  it('never gives a new page the last deploy’s script, whether that is slow or fails', async () => {
    const deploy = (name) =>
      adoptedPage(t.site, `${SMALL}${name}<script src="app.js"></script>`, {
        files: { 'app.js': `window.release = '${name}'` },
        offline: true,
      });
    const url = await deploy('old');
    await visitOnce(url, 1);
    await until(() => isKept(t.tab, '/app.js'));
    await deploy('new');
    t.site.fault = (path) => (path === '/app.js' ? delay(DEFAULT_TIMEOUT_MS + 500) : undefined);
    await t.tab.goto(url);
    assert.equal(await t.tab.evaluate(() => window.release), 'new');
    await deploy('newest');
    t.site.fault = (path) => (path === '/app.js' ? { status: 503, body: '' } : undefined);
    await t.tab.goto(url);
    assert.equal(await t.tab.evaluate(() => window.release), undefined);
  });

  const DEPLOYS = {
    'drops --offline': [() => adopt(t.site.root), 'index.html'],
    'drops mri-img, and leaves its files': [() => t.site.page(SMALL, { head: '' }), 'index.html'],
    'drops mri-img, on a page that is new': [
      async () => (await adopt(t.site.root, { undo: true }), t.site.page(SMALL, { head: '', name: 'new.html' })),
      'new.html',
    ],
  };
  for (const [what, [deploy, page]] of Object.entries(DEPLOYS)) {
    it(`removes itself and its caches when a deploy ${what}`, async () => {
      await visitOnce(await adoptedPage(t.site, SMALL, { offline: true }), 1);
      await deploy();
      await t.tab.goto(`${t.site.origin}/${page}`);
      await shows(['red']);
      await eventually(async () => assert.deepEqual(await traces(), []));
    });
  }

  const ask = (mri, input) =>
    t.tab.evaluate(
      (message) =>
        new Promise((resolve) => {
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = ({ data }) => resolve(data);
          navigator.serviceWorker.controller.postMessage(message, [port2]);
        }),
      { mri, input },
    );
  const cacheNames = async () => [...(await t.tab.evaluate(() => caches.keys())), ...(await keptImages())];
  const CLEARINGS = {
    'it is told to clear its caches': () => ask('clear'),
    async 'it removes itself'() {
      await t.site.page('Plain', { head: '' });
      await t.tab.evaluate(() =>
        document.body.append(Object.assign(document.createElement('iframe'), { src: 'index.html' })),
      );
    },
  };
  for (const [when, clear] of Object.entries(CLEARINGS)) {
    it(`does not keep an image that has half arrived when ${when}`, async () => {
      await visitOnce(await adoptedPage(t.site, SMALL, { offline: true }), 1);
      await until(() => isAllKept(t.tab));
      const bytes = await noise(200, 200).png().toBuffer();
      let sendRest;
      t.site.fault = (path, _request, response) => {
        if (path !== '/slow.png') return undefined;
        response.writeHead(200, { 'content-type': 'image/png' }).write(bytes.subarray(0, -1000));
        sendRest = () => response.end(bytes.subarray(-1000));
        return 'answered';
      };
      await t.tab.evaluate(() => document.body.append(Object.assign(new Image(), { id: 'slow', src: 'slow.png' })));
      await until(() => t.tab.evaluate(() => window.slow.naturalWidth));
      await clear();
      await eventually(async () => assert.deepEqual(await cacheNames(), []));
      sendRest();
      await until(() => t.tab.evaluate(() => window.slow.complete));
      // The worker has read the image by the time that it answers.
      await ask('keepFiles', []);
      assert.deepEqual(await cacheNames(), []);
    });
  }

  it(
    'keeps an open page’s images after a restart, unless it has removed itself',
    chromiumOnly('stopped workers'),
    async () => {
      const url = await adoptedPage(t.site, SMALL, { offline: true });
      const loadAfterStop = async (src) => {
        await stopWorker(t.tab, t.site);
        await loadImage(src);
      };
      await t.site.write({ 'a.png': png(9), 'b.png': png(9) });
      await visitOnce(url, 1);
      await loadAfterStop('a.png');
      await until(() => isKept(t.tab, '/a.png'));
      await t.site.page(SMALL, { head: '' });
      await t.tab.goto(url);
      await eventually(async () => assert.deepEqual(await traces(), []));
      await loadAfterStop('b.png');
      assert.equal(await ask('keepFiles', []), true);
      assert.deepEqual(await traces(), []);
    },
  );

  it('stays for a page that is only excluded', async () => {
    const excluded = await t.site.page('Plain', { head: '', name: 'plain.html' });
    const url = await adoptedPage(t.site, SMALL, { offline: true, exclude: ['plain.html'] });
    await visitOnce(url, 1);
    await t.tab.goto(excluded);
    await until(() => isKept(t.tab, excluded));
    assert.ok(await isKept(t.tab, url));
  });
});
