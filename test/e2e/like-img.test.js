import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { openManifest } from 'mri-img/server';
import {
  assertShows,
  chromiumOnly,
  colorOf,
  colorsOnScreen,
  deferredCode,
  iconFiles,
  icons,
  settled,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const t = useBrowser();

describe('the accessibility tree', chromiumOnly('the accessibility tree'), () => {
  it('has for each set of attributes what it has for <img>', async () => {
    const CASES = [
      'alt="Alt"',
      'alt=""',
      'aria-label="Label"',
      'aria-labelledby="text"',
      'title="Title"',
      'role="presentation"',
      'role="none" alt="Alt"',
      'alt="Alt" aria-label="Label"',
      'alt="Alt" title="Title"',
      'alt="" aria-label="Label"',
      'alt="Alt" aria-describedby="text"',
      'alt="Alt" aria-hidden="true"',
      'alt="Alt" inert',
      'alt="Alt" tabindex="0"',
      'alt="Alt" role="button" tabindex="0"',
      'alt="Alt" aria-roledescription="Chart"',
    ];
    await t.site.build(iconFiles(1));
    const session = await t.tab.puppeteer.createCDPSession();

    async function treeOf(name) {
      const tags = CASES.map(
        (attributes, i) =>
          `<section aria-label="${i}"><a href="#"><${name} src="img/i0.png" ${attributes}></${name}></a></section>`,
      );
      await visit(t.tab, await t.site.page('<p id="text">Text</p>' + tags.join('')));
      const { nodes } = await session.send('Accessibility.getFullAXTree');
      const below = (node) =>
        node.childIds
          .flatMap((id) => nodes.find(({ nodeId }) => nodeId === id) ?? [])
          .flatMap((each) => [each, ...below(each)]);
      const told = (node) => !node.ignored && (node.role.value !== 'generic' || node.name?.value);
      return nodes
        .filter(({ role }) => role?.value === 'region')
        .map(
          (region) =>
            `${CASES[region.name.value]}: ${below(region)
              .filter(told)
              .map(({ role, name, description }) => `${role.value} "${name.value}" "${description?.value ?? ''}"`)}`,
        )
        .sort();
    }
    const native = await treeOf('img');
    assert.equal(native.length, CASES.length);
    assert.deepEqual(await treeOf('mri-img'), native);
  });
});

describe('a drag', () => {
  it('carries the logical URL of an icon that came in a batch', chromiumOnly('a real drag'), async () => {
    await t.site.build(iconFiles(12));
    await visit(t.tab, await t.site.page(icons(12, 32)));
    await deferredCode(t.tab);
    await t.tab.evaluate(() =>
      addEventListener('dragstart', (event) => {
        window.carried = ['text/uri-list', 'text/plain', 'text/html'].map((type) => event.dataTransfer.getData(type));
        event.preventDefault();
      }),
    );
    const { mouse } = t.tab.puppeteer;
    await mouse.move(48, 16);
    await mouse.down();
    await mouse.move(200, 200, { steps: 5 });
    await mouse.up();
    const url = t.site.origin + '/img/i1.png';
    assert.deepEqual(await until(() => t.tab.evaluate(() => window.carried)), [
      url,
      url,
      `<img src="${url}" alt="Icon 1">`,
    ]);
  });

  it('and a right click land on a real <img>, which ::part(img) styles', async () => {
    await t.site.build(iconFiles(1));
    await visit(
      t.tab,
      await t.site.page(
        `<style>::part(img){opacity:.5}</style><p style="display:flex;height:90px;margin:0">${icons(1, 32, 'style="max-width:100%"')}`,
      ),
    );
    const hit = await t.tab.evaluate(() => {
      const node = document.querySelector('mri-img').shadowRoot.elementFromPoint(10, 10);
      return [node.localName, getComputedStyle(node).opacity];
    });
    assert.deepEqual(hit, ['img', '0.5']);
  });
});

describe('a fragment', () => {
  const sprite = (
    id,
  ) => `<svg xmlns="http://www.w3.org/2000/svg" id="s${id}" width="16" height="16" viewBox="0 0 16 16">
    <view id="second" viewBox="16 0 16 16"/><rect width="16" height="16" fill="red"/><rect x="16" width="16" height="16" fill="lime"/></svg>`;
  const files = Object.fromEntries([0, 1, 2, 3].map((i) => [`s${i}.svg`, sprite(i)]));
  const tags = (count, name = 'mri-img') =>
    [0, 1, 2, 3]
      .slice(0, count)
      .map((i) => `<${name} src="img/s${i}.svg#second" alt=""></${name}>`)
      .join('');

  for (const [count, options] of [[1], [4], [4, { fill: true }]]) {
    it(`picks a view of an SVG, with ${count} on the page ${options ? 'and bitmaps made from it' : ''}, with no worker, under it and offline`, async () => {
      await t.site.build(files, options);
      const url = await t.site.page(tags(count));
      for (const offline of [false, false, true]) {
        t.site.offline = offline;
        await visit(t.tab, url);
        assert.deepEqual(await colorsOnScreen(t.tab), Array(count).fill([0, 255, 0]));
        assert.match(await t.tab.evaluate(() => document.querySelector('mri-img').currentSrc), /\.svg#second$/);
        await takenOver(t.tab, count);
      }
    });
  }

  it('does so in server markup, with no script', async () => {
    await t.site.build(files, { fill: true });
    const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
    await t.tab.goto(await t.site.page(images.render({ src: '/img/s0.svg#second', alt: '' }), { head: '' }));
    assert.deepEqual(await colorsOnScreen(t.tab, 'img'), [[0, 255, 0]]);
  });
});

describe('relative links', () => {
  const PUSH = 'history.pushState(null, "", "/users/7")';

  for (const [when, head] of [
    ['before the script runs', TAGS() + `<script>${PUSH}</script>`],
    ['after it has', TAGS() + `<script type="module">${PUSH}</script>`],
    [
      'after configure()',
      `<script type="module">import { configure } from '/mri-img.js'; configure({ manifests: ['img/mri-manifest.json'], worker: 'mri-sw.js' }); ${PUSH}</script>`,
    ],
  ]) {
    it(`keep their meaning when the route changes ${when}`, async () => {
      await t.site.build(iconFiles(1));
      await t.tab.goto(await t.site.page('', { head }));
      await t.tab.evaluate((html) => void (document.body.innerHTML = html), icons(1, 64, '', '/img'));
      await settled(t.tab);
      await assertShows(t.tab, 1, 64);
      assert.equal(
        await until(() => t.tab.evaluate(() => navigator.serviceWorker.controller?.scriptURL.split('?')[0])),
        t.site.origin + '/mri-sw.js',
      );
      assert.deepEqual(
        // The worker asks for the route's own HTML.
        t.site.log.filter(({ path }) => path.startsWith('/users') && path !== '/users/7'),
        [],
      );
    });
  }
});

describe('under the worker', () => {
  async function shownUnderWorker(count) {
    await t.site.build(iconFiles(6));
    const url = await t.site.page(icons(count, 32));
    await visit(t.tab, url);
    await takenOver(t.tab, count);
    await visit(t.tab, url);
  }

  for (const count of [1, 6]) {
    it(`${count} that are created again paint in their first frame`, async () => {
      await shownUnderWorker(count);
      const colors = await t.tab.evaluate(
        async (html) => {
          document.body.innerHTML = html;
          await new Promise(requestAnimationFrame);
          return [...document.querySelectorAll('mri-img')].map(({ shadowRoot }) => {
            const context = new OffscreenCanvas(1, 1).getContext('2d');
            context.drawImage(shadowRoot.querySelector('[part=img]'), 0, 0);
            return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
          });
        },
        icons(count, 32),
      );
      assert.deepEqual(
        colors,
        Array.from({ length: count }, (_, i) => colorOf(i, 32)),
      );
    });
  }

  it('one that is moved into a frame shows the right variant there', async () => {
    await shownUnderWorker(1);
    await t.tab.evaluate(async () => {
      const frame = Object.assign(document.createElement('iframe'), {
        srcdoc: '<body style="margin:0">',
        width: 64,
        height: 64,
      });
      await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
      frame.contentDocument.body.append(Object.assign(document.querySelector('mri-img'), { width: 64 }));
    });
    await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab, 'iframe'), [colorOf(0, 64)]));
  });

  it(
    'defineIn() makes the tag work in a window that the page opened',
    chromiumOnly('a window opened by script'),
    async () => {
      await shownUnderWorker(1);
      await t.tab.evaluate(
        async (html) => {
          window.other = open('', '', 'width=300,height=200');
          await (await import('/mri-img.js')).defineIn(window.other.document);
          window.other.document.body.innerHTML = html;
        },
        icons(1, 64),
      );
      await until(() => t.tab.evaluate(() => window.other.document.querySelector('mri-img').variant?.width === 64));
      await t.tab.evaluate(() => window.other.close());
    },
  );

  it('it works in a picture-in-picture window', chromiumOnly('picture-in-picture'), async () => {
    await shownUnderWorker(1);
    await t.tab.evaluate(async () => {
      window.moved = Object.assign(document.querySelector('mri-img'), { width: 64 });
      window.other = await window.documentPictureInPicture.requestWindow();
      window.other.document.body.append(window.moved);
    });
    await until(() => t.tab.evaluate(() => window.moved.variant?.width === 64 && window.moved.offsetHeight === 64));
    await t.tab.evaluate(() => window.other.close());
  });
});

describe('going back to a list of tags that have no width and height', () => {
  it('finds the page where it was left', async () => {
    await t.site.build({ 'a.png': png(400, 300, 'teal') });
    const rows = Array.from(
      { length: 30 },
      (_, i) => `<div><mri-img src="img/a.png?${i}" alt=""></mri-img><p>${i}</div>`,
    );
    // The handler keeps the page out of the back/forward cache.
    const url = await t.site.page('<script>onunload = () => {}</script>' + rows.join(''), {
      head: TAGS({ worker: '' }),
    });
    await visit(t.tab, url, 1);
    await deferredCode(t.tab);
    await t.tab.evaluate(() => scrollTo(0, 5000));
    await until(() => t.tab.evaluate(() => document.querySelectorAll('mri-img')[14].variant));
    await t.tab.goto(await t.site.page('Other', { name: 'other.html', head: '' }));
    const isBack = () =>
      t.tab.evaluate(() => document.readyState === 'complete' && !!document.querySelector('mri-img'));
    t.site.fault = (path) => path.endsWith('.json') && until(isBack).then(() => undefined);
    await t.tab.evaluate(() => void setTimeout(() => history.back()));
    await until(() => t.tab.evaluate(() => document.querySelectorAll('mri-img')[14]?.variant));
    assert.equal(await t.tab.evaluate(() => scrollY), 5000);
  });
});
