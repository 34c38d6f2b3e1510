import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { adopt, adoptedChecks, adoptedPage, fetched, inTask, photo, PHOTOS } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import { chromiumOnly, useBrowser } from '../support/e2e.js';
import { listFiles, ROOT, tempFolder } from '../support/files.js';
import { differences, readToEnd } from '../support/read-page.js';
import { shell } from '../support/run.js';
import { until } from '../support/until.js';

const t = useBrowser();
const FAR = '<div style="height:9000px"></div>';
const SMALL = '<img src="red.jpg" width="200" alt="">';

const { open, shown, shows, hasStepFor } = adoptedChecks(t);
const sha = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

describe('an adopted <img>', () => {
  it('fetches only the variant that it draws, when it is near, and one script file', async () => {
    await open(`${SMALL}${FAR}<img src="green.jpg" style="width:50px;height:100px;object-fit:cover;scale:2">`);
    await hasStepFor(200);
    assert.deepEqual(fetched(t.site), [await shown()]);
    await t.tab.evaluate(() => document.images[1].scrollIntoView());
    await hasStepFor(200, 1);
    assert.deepEqual(fetched(t.site), [await shown(), await shown(1)]);
    assert.match(
      `${t.site.log.flatMap(({ path }) => path.match(/.*\.js(on)?$/)?.[0] ?? [])}`,
      /^\/mri-site\/images\.\w+\.js$/,
    );
  });

  it('shows the variants that a build has made of it, where site would make others', async () => {
    await t.site.build(PHOTOS, { quality: 100 });
    await open('<img src="img/red.jpg" width="200" fetchpriority="high" alt="">');
    await shows(['red']);
    assert.match(
      `${[...new Set(t.site.imageRequests.map(({ path }) => path))]}`,
      /^\/img\/mri-files\/\w+\.2\d\dx\d+\.\w+$/,
    );
    assert.equal(listFiles(t.site.root).filter((path) => path.startsWith('img/mri-site/')).length, 0);
  });

  it('has the box and the natural size that it had, before its file comes and after', async () => {
    // The held pictures use up every connection to their own server.
    const beacon = await t.newSite({ scripts: false });
    const tags = [
      '',
      'width="213"',
      'style="max-width:33%"',
      'height="90"',
      'width="300" height="100" style="height:auto"',
      'srcset="green.jpg 2x"',
    ]
      .map((attributes) => `<img ${attributes.includes('srcset') ? '' : 'src="red.jpg"'} alt="A" ${attributes}>`)
      .join('');
    const body =
      ['block', 'flex', 'grid', 'table-cell']
        .map((display) => `<div style="display:${display}">${tags}</div>`)
        .join('') +
      // WebKit draws nothing before the window's load unless a page has some text.
      `<p id="end">${'The end. '.repeat(40)}<script>new ResizeObserver(() => fetch('${beacon.origin}/end-at-' + end.offsetTop)).observe(document.body)</script>`;
    await t.site.write(PHOTOS);
    const url = await t.site.page(body, { head: '' });
    await t.tab.goto(url);
    const original = await readToEnd(t.tab);
    const originalEnd = await t.tab.evaluate(() => document.querySelector('#end').offsetTop);
    await adopt(t.site.root);
    beacon.log.length = 0;
    const isInPlace = () => beacon.log.some(({ path }) => path === `/end-at-${originalEnd}`);
    t.site.fault = (path) => (/\.(avif|webp)$/.test(path) ? until(isInPlace).then(() => {}) : undefined);
    await t.tab.goto(url + '?adopted');
    assert.deepEqual(differences(original, await readToEnd(t.tab)), []);
  });

  it('is asked for before the page’s web fonts, as it was, and the fonts still apply', async () => {
    // The parser may pause anywhere, and text that is painted before the image exists asks for its font first.
    await open(`${SMALL}Text`, {
      head: '<style>@font-face{font-family:a;src:url(a.woff2)}body{font-family:a}</style>',
    });
    const startOf = (extension) =>
      until(() =>
        t.tab.evaluate(
          (end) => performance.getEntriesByType('resource').find(({ name }) => name.endsWith(end))?.startTime,
          extension,
        ),
      );
    const [picture, font] = [await startOf('.avif'), await startOf('.woff2')];
    assert.equal(await t.tab.evaluate(() => getComputedStyle(document.body).fontFamily), 'a');
    // WebKit may ask for the fonts first all the same. Firefox counts whole milliseconds, so the two may tie.
    if (ENGINE !== 'webkit') assert.ok(picture <= font, `${picture} ms, and the font at ${font} ms`);
  });

  it('gets sharper when it grows, with no second load event, and keeps its picture if that fails', async () => {
    await open('<img src="red.jpg" width="100" onload="window.loads = (window.loads ?? 0) + 1">');
    await hasStepFor(100);
    await t.tab.evaluate(() => void (document.images[0].style.scale = 3));
    await hasStepFor(300);
    t.site.fault = () => ({ status: 500, body: '' });
    await t.tab.evaluate(() => void (document.images[0].width = 200));
    await until(() => fetched(t.site).length === 3);
    await shows(['red']);
    assert.equal(await t.tab.evaluate(() => window.loads), 1);
  });

  it('fetches no file for the sizes that it passes through while it grows, and defines no element', async () => {
    await open('<img src="red.jpg" width="100" alt="">');
    await hasStepFor(100);
    const first = await shown();
    await t.tab.evaluate(async () => {
      for (const width of [160, 220, 300, 400]) {
        document.images[0].width = width;
        await new Promise(requestAnimationFrame);
      }
    });
    await hasStepFor(400);
    assert.deepEqual(fetched(t.site), [first, await shown()]);
    assert.equal(await t.tab.evaluate(() => !!customElements.get('mri-img')), false);
  });

  it('shows the picture that a script sets, in a clone too, and gives a larger clone a sharp file', async () => {
    await open(SMALL);
    await hasStepFor(200);
    await t.tab.evaluate(() => {
      const [img] = document.images;
      img.after(Object.assign(img.cloneNode(), { width: 500 }), Object.assign(img.cloneNode(), { src: 'green.jpg' }));
      img.src = img.src + '';
    });
    await hasStepFor(500, 1);
    await shows(['red', 'red', 'green']);
    assert.equal(typeof (await shown()), 'number');
    await t.tab.evaluate(() => document.images[0].setAttribute('src', 'green.jpg'));
    await shows(['green', 'red', 'green']);
    assert.deepEqual(await t.tab.evaluate(() => [document.images[0].naturalWidth, document.images[0].srcset]), [
      400,
      '',
    ]);
  });

  it('loads for a script that waits for it, even while it is hidden or far away', async () => {
    await open(
      `${FAR}<img src="red.jpg" hidden onload="this.hidden = false"><img src="green.jpg" hidden><img src="green.jpg?2" width="90">`,
    );
    await t.tab.evaluate(() =>
      Promise.all([
        new Promise((resolve) => document.images[1].addEventListener('load', resolve)),
        document.images[2].decode(),
      ]),
    );
    await until(() => t.tab.evaluate(() => !document.images[0].hidden));
  });

  it('is measured when it is first shown', async () => {
    await open('<div hidden style="width:120px"><img src="red.jpg" style="width:100%"></div>');
    await t.tab.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    await t.tab.evaluate(() => void (document.querySelector('div').hidden = false));
    await hasStepFor(120);
    assert.equal(fetched(t.site).length, 1);
  });

  it('falls back to an older format and then to its original, with no error event', async () => {
    const body = '<img src="red.jpg" width="200" onerror="document.title = \'failed\'">';
    t.site.fault = (path) => (path.endsWith('.avif') ? { status: 200, body: 'not a picture' } : undefined);
    await open(body);
    await shows(['red']);
    assert.match(t.site.imageRequests.at(-1).path, /\.webp$/);
    t.site.fault = (path) => (/\.(avif|webp)$/.test(path) ? { status: 404, body: '' } : undefined);
    await open(body.replace('red', 'green'), { name: 'b.html' });
    await shows(['green']);
    assert.deepEqual([await shown(), await t.tab.evaluate(() => document.title)], ['green.jpg', 'Test']);
    t.site.fault = (path) => (/\.(avif|webp|jpg)$/.test(path) ? { status: 404, body: '' } : undefined);
    await open(body.replace('red', 'blue'), { name: 'c.html', files: { 'blue.jpg': photo('blue', 300, 200) } });
    await until(() => t.tab.evaluate(() => document.title === 'failed'));
  });

  it('keeps the author’s art direction, and measures what the author’s sizes overstates', async () => {
    const files = { 'red-320.jpg': photo('red', 320, 213) };
    await open(
      '<picture><source media="(max-width: 300px)" srcset="green.jpg"><img src="red.jpg" style="width:150px"></picture>' +
        '<img src="red-320.jpg" srcset="red-320.jpg 320w, red.jpg 640w" sizes="500px" style="width:60px">',
      { files },
    );
    await shows(['red', 'red']);
    assert.ok(
      fetched(t.site).every((width) => width < 200),
      `${fetched(t.site)}`,
    );
    assert.equal(Math.round((await t.tab.evaluate(() => document.images[1].naturalWidth)) / 10), 50);
    await t.tab.evaluate(() => void (document.querySelector('source').media = 'all'));
    await shows(['green', 'red']);
    assert.deepEqual(
      await t.tab.evaluate(() => [document.images[0].naturalWidth, document.images[0].height]),
      [400, 150],
    );
  });

  it('is there for a reader mode before any scrolling', async () => {
    const text = `<p>${'A sentence, long enough to count as prose. '.repeat(20)}</p>`;
    const files = { 'reader.js': readFileSync(join(ROOT, 'node_modules/@mozilla/readability/Readability.js')) };
    await open(
      `<script src="reader.js"></script><article>${`${text}<p style="height:3000px">${SMALL}</p>`.repeat(6)}</article>`,
      { files },
    );
    const sources = await t.tab.evaluate(() => {
      const { content } = new window.Readability(document.cloneNode(true)).parse();
      return [...new DOMParser().parseFromString(content, 'text/html').images].map(({ src, srcset }) => srcset || src);
    });
    assert.deepEqual(sources, Array(6).fill(`${t.site.origin}/red.jpg`));
  });

  it('is printed by WebKit once the page has been open for a while', { skip: ENGINE !== 'webkit' }, async () => {
    const script =
      'const timer = setInterval(() => [...document.images].every((img) => img.complete) && (clearInterval(timer), print()), 50)';
    const url = await adoptedPage(t.site, `${SMALL}${FAR}<img src="green.jpg" width="150"><script>${script}</script>`);
    const file = join(tempFolder(), 'page.pdf');
    await shell(
      `NO_AT_BRIDGE=1 timeout 60 xvfb-run -a /usr/bin/python3 test/support/print-webkit.py ${url} ${file}`,
      ROOT,
    );
    assert.equal(new Set(readFileSync(file, 'latin1').match(/\/Subtype \/Image\s+\/Width \d+/g)).size, 2);
  });

  it('is printed wherever it is, and shows with scripts off', chromiumOnly('printing'), async () => {
    await open(`${SMALL}${FAR}<img src="green.jpg" width="150">`);
    const pdf = Buffer.from(await t.tab.puppeteer.pdf()).toString('latin1');
    assert.equal(new Set(pdf.match(/\/Subtype \/Image\s+\/Width \d+/g)).size, 2);
    await t.tab.puppeteer.setJavaScriptEnabled(false);
    await t.tab.puppeteer.reload();
    assert.deepEqual([await shown(), await shown(1)], ['red.jpg', 'green.jpg']);
  });
});

describe('awkward pages', () => {
  const OWN = 'document.title = "ran"';
  const meta = (policy) => `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
  const POLICIES = {
    'a nonce in a header': { header: "script-src 'nonce-abc' 'strict-dynamic'", nonce: 'nonce="abc"' },
    'a header that allows their own files': { header: `script-src 'self' ${sha(OWN)}` },
    'a hash in a <meta>': {
      head: meta(`default-src 'self'; img-src 'self' data:; script-src ${sha(OWN)} 'strict-dynamic'`),
    },
    'unsafe-inline in a <meta>, and no data: images': { head: meta("default-src 'self' 'unsafe-inline'") },
  };
  for (const [name, { header, head = '', nonce = '' }] of Object.entries(POLICIES)) {
    it(`are measured under ${name}`, async () => {
      if (header) t.site.headers = { 'content-security-policy': header };
      await open(`<img src="red.jpg" width="200" height="133"><script ${nonce}>${OWN}</script>`, { head });
      await hasStepFor(200);
      assert.equal(await t.tab.evaluate(() => document.title), 'ran');
    });
  }

  it('show their originals under a header that blocks our scripts, and keep a hashed <style>', async () => {
    const css = 'p{height:50px;background:url(green.jpg) center}';
    t.site.headers = { 'content-security-policy': `script-src ${sha(OWN)}; style-src ${sha(css)}` };
    await open(`${SMALL}<p></p>`, { head: `<style>${css}</style>` });
    await shows(['red', 'green'], 'img, p');
    assert.equal(await shown(), 'red.jpg');
  });

  for (const [manner, body] of Object.entries({ relative: SMALL, 'from the root': SMALL.replace('red', '/red') })) {
    it(`are measured under a header that lists scriptHash, with URLs ${manner}`, async () => {
      const url = await adoptedPage(t.site, body);
      t.site.headers = { 'content-security-policy': `script-src ${(await adopt(t.site.root)).scriptHash}` };
      await t.tab.goto(url);
      await hasStepFor(200);
    });
  }

  it('keep an import map in the body, a <base>, a sub-path and an old encoding', async () => {
    const text = `<!doctype html><meta charset="windows-1252"><base href="/docs/photos/"><p>Café</p><img src="café 1,2.jpg" width="200">
      <script type="importmap">{"imports":{"a":"/docs/a.js"}}</script><script type="module">import "a"</script>`;
    await t.site.write({
      'docs/x/index.html': Buffer.from(text, 'latin1'),
      'docs/photos/café 1,2.jpg': PHOTOS['red.jpg'],
      'docs/a.js': OWN,
    });
    await adopt(join(t.site.root, 'docs'), { base: '/docs/' });
    t.site.fault = (path) => (path.endsWith('.html') ? { headers: { 'content-type': 'text/html' } } : undefined);
    await t.tab.goto(t.site.origin + '/docs/x/index.html');
    await hasStepFor(200);
    assert.deepEqual(await t.tab.evaluate(() => [document.title, document.querySelector('p').textContent]), [
      'ran',
      'Café',
    ]);
  });

  it('work from disk', async () => {
    await adoptedPage(t.site, SMALL.replace('red', '../red'), { name: 'manual/a.html', offline: true });
    await t.tab.goto(pathToFileURL(join(t.site.root, 'manual/a.html')).href);
    await hasStepFor(200);
    await shows(['red']);
  });

  it('are measured after a router swaps the body, and when it puts a copy of the old one back', async () => {
    await t.site.page('<img src="../green.jpg" width="120">', { head: '', name: 'b/index.html' });
    await open(SMALL);
    await hasStepFor(200);
    await t.tab.evaluate(async () => {
      window.kept = document.body.cloneNode(true);
      const next = new DOMParser().parseFromString(await (await fetch('b/index.html')).text(), 'text/html');
      history.pushState(null, '', 'b/index.html');
      document.body.replaceWith(next.body);
    });
    await hasStepFor(120);
    await inTask(t.tab, () => {
      history.pushState(null, '', '/index.html');
      document.body.replaceWith(window.kept);
      document.images[0].width = 400;
    });
    await hasStepFor(400);
    assert.ok(fetched(t.site).every(Number.isFinite), `${fetched(t.site)}`);
  });
});
