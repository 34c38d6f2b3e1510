import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { adoptedChecks, fetched, inTask, isStepFor, photo, PHOTOS } from '../support/adopted.js';
import { ENGINE } from '../support/browser.js';
import { useBrowser } from '../support/e2e.js';
import { until } from '../support/until.js';

const t = useBrowser();
const { open, shown, shows, hasStepFor } = adoptedChecks(t);
const SCRIPT = '<script>0</script>';
const SMALL = '<img src="red.jpg" width="200" alt="">';
const isManifest = (path) => /manifest\.\w+\.json$/.test(path);

describe('an <img> that a script makes', () => {
  const MAKERS = {
    createElement: () =>
      document.body.append(Object.assign(document.createElement('img'), { src: 'red.jpg', width: 150 })),
    'setAttribute, as React does': () => {
      const img = document.createElement('img');
      for (const [name, value] of Object.entries({ alt: '', width: 150, src: '/red.jpg' }))
        img.setAttribute(name, value);
      const parent = document.createElement('div');
      parent.append(img);
      setTimeout(() => document.body.append(parent), 30);
    },
    'a src that is set later': () => {
      const img = document.body.appendChild(new Image(150));
      requestAnimationFrame(() => (img.src = 'red.jpg?v=2'));
    },
    'a cloned <template>': () => {
      const template = Object.assign(document.createElement('template'), {
        innerHTML: '<p><img src="red.jpg" width="150">',
      });
      document.body.append(template.content.cloneNode(true));
    },
    innerHTML: () => void (document.body.innerHTML = '<img src="red.jpg" width="150">'),
    'a srcset in a <picture>': () =>
      document.body.insertAdjacentHTML(
        'beforeend',
        '<picture><source srcset="red.jpg 640w"><img src="green.jpg" width="150"></picture>',
      ),
  };
  for (const [name, make] of Object.entries(MAKERS)) {
    it(`gets the variant that it draws: ${name}`, async () => {
      await open(SCRIPT);
      await inTask(t.tab, make);
      await hasStepFor(150);
      await shows(['red']);
      // WebKit starts the download while it parses the markup, and cancels it.
      const isParsed = ENGINE === 'webkit' && /innerHTML|picture|template/.test(name);
      assert.deepEqual(
        fetched(t.site).filter((file) => !isParsed || Number.isFinite(file)),
        [await shown()],
      );
    });
  }

  it('waits for the manifest, while the page’s own pictures do not', async () => {
    t.site.fault = (path) => (isManifest(path) ? until(() => fetched(t.site).length).then(() => {}) : undefined);
    await open(`${SMALL}<script>document.body.append(Object.assign(new Image(100), { src: 'green.jpg' }))</script>`);
    await hasStepFor(100, 1);
    assert.deepEqual(fetched(t.site), [await shown(0), await shown(1)]);
  });

  it('shows its original if the manifest cannot be had', async () => {
    t.site.fault = (path) => (isManifest(path) ? { status: 404, body: '' } : undefined);
    await open(`<script>document.body.append(Object.assign(new Image(100), { src: 'green.jpg' }))</script>`);
    await shows(['green']);
    assert.equal(await shown(), 'green.jpg');
  });

  it('is adopted in a shadow root', async () => {
    await open(`<p style="width:150px;height:100px"></p>${SCRIPT}`);
    await inTask(t.tab, () =>
      document
        .querySelector('p')
        .attachShadow({ mode: 'closed' })
        .append(Object.assign(new Image(150), { src: 'red.jpg' })),
    );
    await shows(['red'], 'p');
    assert.ok(isStepFor(...fetched(t.site), 150), `${fetched(t.site)}`);
  });

  it('downloads nothing for a picture that has been shown at a larger size', async () => {
    await open(SMALL + SCRIPT);
    await hasStepFor(200);
    await inTask(t.tab, () => document.body.append(Object.assign(new Image(60), { src: 'red.jpg' })));
    await shows(['red', 'red']);
    assert.deepEqual([...new Set(fetched(t.site))], [await shown()]);
  });

  it('loads one script and one manifest for a whole visit', async () => {
    t.site.fault = (path) =>
      path.includes('/mri-site/') ? { headers: { 'cache-control': 'max-age=31536000, immutable' } } : undefined;
    const second = await t.site.page('<img src="../green.jpg" width="100">' + SCRIPT, {
      head: '',
      name: 'b/index.html',
    });
    await open(SMALL + SCRIPT);
    await until(() => t.site.log.some(({ path, status }) => isManifest(path) && status));
    await t.tab.goto(second);
    await hasStepFor(100);
    const files = t.site.log.map(({ path }) => path).filter((path) => /\.js(on)?$/.test(path));
    // WebKit's driver runs without an HTTP cache.
    assert.equal((ENGINE === 'webkit' ? [...new Set(files)] : files).length, 2);
  });
});

describe('an <img> outside the document', () => {
  const load = (src) =>
    t.tab.evaluate(async (url) => {
      // See inTask().
      await new Promise((resolve) => setTimeout(resolve));
      const img = Object.assign(new Image(), { src: url });
      await new Promise((resolve) => (img.onload = resolve));
      return [img.width, img.naturalHeight, (await createImageBitmap(img)).width];
    }, src);

  it('keeps its original, since it may be a texture', async () => {
    await open(SCRIPT);
    assert.deepEqual([await load('red.jpg'), fetched(t.site)], [[640, 427, 640], ['red.jpg']]);
  });

  it('gets a full-size lighter file of a picture that the page links to', async () => {
    await open(`<a href="red.jpg">Open</a>${SCRIPT}`);
    assert.deepEqual([await load('red.jpg'), fetched(t.site)], [[640, 427, 640], [640]]);
  });

  it('fails as it would have, for a file that is not there', async () => {
    await open(SCRIPT);
    assert.equal(
      await t.tab.evaluate(() =>
        Object.assign(new Image(), { src: 'gone.jpg' })
          .decode()
          .catch(({ name }) => name),
      ),
      'EncodingError',
    );
  });
});

describe('page code', () => {
  it('reads what it would have read from the original page', async () => {
    const read = () =>
      t.tab.evaluate(async () => {
        await Promise.all([...document.images].map((img) => img.decode()));
        const NAMES = ['src', 'srcset', 'sizes', 'loading', 'currentSrc', 'naturalWidth', 'naturalHeight', 'complete'];
        const factsOf = (tag) => NAMES.map((name) => [tag[name], tag.getAttribute(name), tag.hasAttribute(name)]);
        return [document.querySelector('main').innerHTML, [...document.querySelectorAll('img,source')].map(factsOf)];
      });
    const body = `<main>${SMALL}<img loading="eager" srcset="green.jpg 2x"><picture><source srcset="green.jpg"><img src="red.jpg"></picture></main>`;
    await t.site.write(PHOTOS);
    await t.tab.goto((await t.site.page(body, { head: '' })) + '?original');
    const original = await read();
    await open(body);
    await hasStepFor(200);
    assert.deepEqual(await read(), original);
  });

  it('draws a part of a picture on a canvas by the original’s pixels', async () => {
    await open('<img src="red.jpg" width="100">');
    await hasStepFor(100);
    const pixels = await t.tab.evaluate(() => {
      const context = Object.assign(document.createElement('canvas'), { width: 640, height: 427 }).getContext('2d');
      context.drawImage(document.images[0], 0, 0);
      context.drawImage(document.images[0], 300, 200, 20, 20, 0, 0, 9, 9);
      return [context.getImageData(320, 213, 1, 1), context.getImageData(4, 4, 1, 1)].map(
        ({ data }) => data[0] > 180 && data[1] < 50,
      );
    });
    assert.deepEqual(pixels, [true, true]);
  });
});

describe('a hidden picture', () => {
  it('is fetched when the page is idle if it is the next slide, at the visible one’s size', async () => {
    const slide = (name, rest) => `<li ${rest}><img src="${name}.jpg" style="width:100%"></li>`;
    await open(`<ul style="width:120px">${slide('red', '')}${slide('blue', 'hidden')}</ul>`, {
      files: { 'blue.jpg': photo('blue') },
    });
    await hasStepFor(120, 1);
  });

  it('is not fetched at its largest size because hydration listens for it', async () => {
    const hydrate = 'for (const img of document.images) img.addEventListener("load", () => {})';
    await open(
      `<p style="width:150px"><img src="red.jpg" style="width:100%"><img src="blue.jpg" style="width:100%;display:none"></p><script>${hydrate}</script>`,
      { files: { 'blue.jpg': photo('blue') } },
    );
    await hasStepFor(150, 1);
  });
});
