import assert from 'node:assert/strict';
import { describe } from 'node:test';
import { adoptedChecks, adoptedPage, fetched, isStepFor } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import {
  assertShows,
  chromiumOnly,
  colorOf,
  colorsOnScreen,
  handWritten,
  iconFiles,
  takenOver,
  useBrowser,
  visit,
  widths,
} from '../support/e2e.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';
import { engineVariations, it } from '../support/variations.js';

const FAULTS = Object.entries({
  'is dropped before the answer': (request) => (request.socket.destroy(), 'answered'),
  'is dropped in the body': (request, response) => {
    if (request.method === 'HEAD') return undefined;
    response.writeHead(200, { 'content-length': 999, 'content-type': 'image/png' });
    response.write('\x89PNG', 'latin1', () => response.destroy());
    return 'answered';
  },
  'meets a gateway that times out': () => ({ status: 504, body: '' }),
});

const isImage = (path) => /\.(png|jpg|webp|avif)$/.test(path);

const outcome = (tab) => until(() => tab.evaluate(() => window.outcome));
const LISTEN = `<script>
  for (const type of ['load', 'error']) document.addEventListener(type, ({ target }) => /img$/.test(target.localName) && (window.outcome = type), true);
</script>`;

describe('a bad connection', () => {
  const t = useBrowser();
  const { shows, hasStepFor } = adoptedChecks(t);

  /** Fails the requests that pass the test, and returns the function that mends the connection. */
  function fail(fault, test = isImage) {
    t.site.fault = (path, ...rest) => test(path) && fault(...rest);
    return () => (t.site.fault = () => undefined);
  }
  const asked = () => [...new Set(t.site.imageRequests.map(({ path }) => /\d+x\d+/.exec(path)?.[0] ?? path))];
  const becomes = (width) => eventually(async () => assert.deepEqual(await widths(t.tab), [width]));
  const icon = (attributes, head) =>
    t.site.page(`${LISTEN}<mri-img ${attributes} alt="" width="32"></mri-img>`, { head });

  for (const [name, fault] of engineVariations(FAULTS)) {
    for (const hasWorker of [false, true]) {
      it(`that ${name} costs the element no other file, ${hasWorker ? 'with' : 'without'} a worker`, async () => {
        await t.site.build(iconFiles(1), { packs: false });
        const head = hasWorker ? TAGS() : TAGS({ worker: '' });
        if (hasWorker) {
          await visit(t.tab, await t.site.page('', { name: 'empty.html' }));
          await takenOver(t.tab, 0);
        }
        const mend = fail(fault);
        await t.tab.goto(await icon('src="img/i0.png"', head));
        assert.equal(await outcome(t.tab), 'error');
        mend();
        await becomes(32);
        await assertShows(t.tab, 1, 32);
        assert.deepEqual(asked(), ['32x32']);
        if (hasWorker) await takenOver(t.tab, 1);
      });
    }

    it(`that ${name} costs an adopted image and a background no other file`, async () => {
      const body =
        '<img src="red.jpg" width="150"><p style="width:99px;height:99px;background:url(green.jpg) 0 0/cover">';
      const url = await adoptedPage(t.site, LISTEN + body);
      const mend = fail(fault);
      await t.tab.goto(url);
      assert.equal(await outcome(t.tab), 'error');
      mend();
      await shows(['red']);
      // WebKit gives a script no sign of a background whose connection was dropped.
      if (ENGINE !== 'webkit') await shows(['green'], 'p');
      await hasStepFor(150);
      const [small, large, ...others] = [...new Set(fetched(t.site))].sort((a, b) => a - b);
      assert.ok(isStepFor(small, 99) && isStepFor(large, 150) && !others.length, `${fetched(t.site)}`);
    });
  }

  it('that is dropped once shows no error, and the file is sent once', async () => {
    await t.site.write(handWritten(1));
    let count = 0;
    fail(FAULTS[1][1], (path) => isImage(path) && ++count <= 1);
    await t.tab.goto(await icon('src="img/i0.png" referrerpolicy="origin"', TAGS({ worker: '' })));
    assert.equal(await outcome(t.tab), 'load');
    await assertShows(t.tab, 1, 32);
    assert.equal(t.site.imageRequests.filter(({ status }) => status === 200).length, 1);
  });

  it(
    'that is dropped once costs an adopted image no other file, also while the page is loading',
    chromiumOnly('scripts in a loading page'),
    async () => {
      const url = await adoptedPage(
        t.site,
        LISTEN + '<img src="red.jpg" width="150"><script async src="slow.js"></script>',
      );
      let count = 0;
      t.site.fault = (path, ...rest) =>
        path === '/slow.js'
          ? outcome(t.tab).then(() => undefined)
          : isImage(path) && ++count <= 1 && FAULTS[1][1](...rest);
      await t.tab.goto(url);
      await shows(['red']);
      assert.equal(new Set(fetched(t.site)).size, 1);
    },
  );

  it('costs a srcset no other file', async () => {
    await t.site.write(handWritten(1));
    const mend = fail(FAULTS[0][1]);
    await t.tab.goto(await icon('srcset="img/32x32/i0.png, img/64x64/i0.png 2x"', TAGS({ worker: '', manifest: '' })));
    assert.equal(await outcome(t.tab), 'error');
    mend();
    await becomes(32);
    assert.deepEqual(asked(), ['32x32']);
  });

  it('that loses the manifest does not make the element fetch the base file', async () => {
    await t.site.build(iconFiles(1), { packs: false });
    const mend = fail(FAULTS[0][1], (path) => path.startsWith('/img/'));
    await t.tab.goto(await icon('src="img/i0.png"', TAGS({ worker: '' })));
    assert.equal(await outcome(t.tab), 'error');
    mend();
    await becomes(32);
    assert.deepEqual(asked(), ['32x32']);
  });

  it('that loses an adopted site’s manifest does not make it fetch an original', async () => {
    const script = `<script>document.body.append(Object.assign(new Image(150), { src: 'red' + '.jpg' }))</script>`;
    const url = await adoptedPage(t.site, script);
    let count = 0;
    fail(FAULTS[1][1], (path) => path.endsWith('.json') && ++count <= 1);
    await t.tab.goto(url);
    await hasStepFor(150);
    assert.equal(fetched(t.site).length, 1);
  });

  it('still lets the base file stand in for a CDN that is down', async () => {
    const cdn = await t.newSite({ scripts: false });
    cdn.offline = true;
    const variants = [{ url: cdn.origin + '/32.png', width: 32, height: 32 }];
    await t.site.write({
      'img/i0.png': iconFiles(1)['16x16/i0.png'],
      'img/mri-manifest.json': JSON.stringify({
        version: 1,
        images: { 'i0.png': { width: 16, height: 16, variants } },
      }),
    });
    await visit(t.tab, await icon('src="img/i0.png"', TAGS({ worker: '' })));
    assert.deepEqual(await colorsOnScreen(t.tab), [colorOf(0, 16)]);
  });
});
