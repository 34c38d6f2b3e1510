import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { openManifest, rewriteSite } from 'mri-img/server';
import { useReleasedScripts } from '../release/released-site.js';
import {
  api,
  chromiumOnly,
  colorsOnScreen,
  deferredCode,
  icons,
  settled,
  showFromPacks,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { pixelsOf, png } from '../support/files.js';
import { TAGS } from '../support/site.js';
import {
  art,
  comesToShow,
  emulate,
  FORCED_COLORS,
  forceColors,
  themedFiles,
  withForcedColors,
} from '../support/themes.js';
import { until } from '../support/until.js';

const NO_WORKER = { head: TAGS({ worker: '' }) };
const DARK = '<style>:root { color-scheme: dark }</style>';
const one = (attributes = '', size = 32) => icons(1, size, attributes);
const all = (appearance, count, size = 32) => Array.from({ length: count }, (_, i) => art(appearance, size, i));
const setScheme = (tab, scheme) =>
  tab.evaluate((each) => void (document.documentElement.style.colorScheme = each), scheme);
const fetchedFiles = (site) => new Set(site.imageRequests.map(({ path }) => path));

describe('appearances', () => {
  const t = useBrowser();
  const build = (...args) => t.site.build(themedFiles(...args), { appearances: true });

  it('follow the attribute, then --mri-appearance, then the colour scheme that the element has', async () => {
    await build(1, { plain: [16, 32], dark: [16, 32], contrast: [16, 32], 'dark-contrast': [32] });
    const cases = [
      ['', '', 'plain'],
      ['color-scheme:dark', '', 'dark'],
      ['color-scheme:light dark', '', 'plain'],
      ['color-scheme:dark', 'appearance=" Light "', 'plain'],
      ['color-scheme:dark', 'appearance="auto"', 'dark'],
      ['--mri-appearance:dark', '', 'dark'],
      ['--mri-appearance:dark', 'appearance="contrast"', 'contrast'],
      ['--mri-appearance:light;color-scheme:dark', '', 'plain'],
      ['--mri-appearance:auto;color-scheme:dark', '', 'dark'],
      ['--mri-appearance:contrast;color-scheme:dark', '', 'dark-contrast'],
    ];
    const body = cases.map(([style, attributes]) => `<span style="${style}">${one(attributes)}</span>`).join('');
    await visit(t.tab, await t.site.page(body, NO_WORKER));
    assert.deepEqual(
      await colorsOnScreen(t.tab),
      cases.map(([, , appearance]) => art(appearance, 32)),
    );
  });

  it('fetch only the one in use, prefer it to the right size, and keep their own names', async () => {
    await build(1, { plain: [16, 32, 64], dark: [32] });
    await visit(
      t.tab,
      await t.site.page(DARK + one('', 64) + '<mri-img src="img/i0_dark.png" alt=""></mri-img>', NO_WORKER),
    );
    assert.deepEqual(await colorsOnScreen(t.tab), [art('dark', 32), art('dark', 32)]);
    assert.equal(fetchedFiles(t.site).size, 1);
    assert.deepEqual(
      await t.tab.evaluate(() => [...document.querySelectorAll('mri-img')].map((each) => each.naturalWidth)),
      [16, 32],
    );
  });

  it('hear of a switch however it is made', async () => {
    await build();
    const sheet =
      '<style>.night mri-img { --mri-appearance: dark } :root:has(#far.on) p { color-scheme: dark }</style>';
    await visit(
      t.tab,
      await t.site.page(
        `${sheet}<p>${one()}</p><div id="far">text</div><div style="color-scheme:dark" id="panel"></div>`,
        NO_WORKER,
      ),
    );
    const steps = [
      [() => document.body.classList.add('night'), 'dark'],
      [() => document.body.classList.remove('night'), 'plain'],
      [() => document.querySelector('#far').classList.add('on'), 'dark'],
      [() => void document.styleSheets[0].insertRule('p { --mri-appearance: contrast }'), 'contrast'],
      [() => void (document.styleSheets[0].disabled = true), 'plain'],
      [() => document.querySelector('#panel').append(document.querySelector('mri-img')), 'dark'],
      [() => void (document.querySelector('mri-img').appearance = 'light'), 'plain'],
    ];
    for (const [change, appearance] of steps) {
      await t.tab.evaluate(change);
      await comesToShow(t.tab, [art(appearance, 32)]);
    }
  });

  it('keep the old picture and the box until the new one is there, and fire no second load', async () => {
    await build(1, { plain: [16, 32], dark: [64] });
    const listen = `<script>heard = []; for (const type of ['load', 'mri-size', 'mri-variant', 'error'])
      document.addEventListener(type, (event) => event.target.localName === 'mri-img' && heard.push(type), true)</script>`;
    await visit(t.tab, await t.site.page(listen + '<mri-img src="img/i0.png" alt=""></mri-img>', NO_WORKER));
    const held = [];
    t.site.fault = (path) => (path.endsWith('.png') ? new Promise((resolve) => held.push(resolve)) : undefined);
    await setScheme(t.tab, 'dark');
    await until(() => held.length);
    assert.deepEqual(await colorsOnScreen(t.tab), [art('plain', 16)]);
    held[0]();
    await comesToShow(t.tab, [art('dark', 64)]);
    assert.deepEqual(await t.tab.evaluate(() => [window.heard, document.querySelector('mri-img').offsetWidth]), [
      ['mri-size', 'mri-variant', 'load', 'mri-variant'],
      16,
    ]);
  });

  it('never lend a new element the picture of another appearance', async () => {
    await build();
    await visit(t.tab, await t.site.page(one(), NO_WORKER));
    await deferredCode(t.tab);
    const inFirstFrame = (html) =>
      t.tab.evaluate(async (text) => {
        document.body.innerHTML = text;
        await new Promise((resolve) => requestAnimationFrame(resolve));
        return document.querySelector('mri-img').shadowRoot.querySelector('[part]').part.value;
      }, html);
    assert.equal(await inFirstFrame(one()), 'img');
    t.site.fault = (path) => (path.endsWith('.png') ? 'hang' : undefined);
    assert.equal(await inFirstFrame(one('style="color-scheme:dark"')), 'placeholder');
  });

  for (const count of [1, 5]) {
    it(`work offline, where the plain one stands in until the network is back: ${count}`, async () => {
      await build(count);
      const url = await t.site.page(icons(count, 32));
      const darkUrl = await t.site.page(DARK + icons(count, 32), { name: 'dark.html' });
      await visit(t.tab, url);
      await takenOver(t.tab, count);
      t.site.offline = true;
      await visit(t.tab, url);
      await t.tab.evaluate((html) => void (document.body.innerHTML = html), DARK + icons(count, 32));
      await settled(t.tab);
      assert.deepEqual(await colorsOnScreen(t.tab), all('plain', count));
      t.site.offline = false;
      await t.tab.evaluate(() => dispatchEvent(new Event('online')));
      await comesToShow(t.tab, all('dark', count));

      await visit(t.tab, darkUrl);
      await takenOver(t.tab, count * 2);
      t.site.offline = true;
      await visit(t.tab, darkUrl);
      await t.tab.evaluate((html) => void (document.body.innerHTML = html), DARK + icons(count, 16));
      await settled(t.tab);
      assert.deepEqual(await colorsOnScreen(t.tab), all('dark', count));
    });
  }

  it('show a stored dark picture offline sooner than none, but not after a refusal', async () => {
    await build();
    await visit(t.tab, await t.site.page(one('appearance="dark"')));
    await takenOver(t.tab, 1);
    const request = () => t.tab.evaluate(async () => (await fetch('img/i0.png?mri=2x').catch(() => ({}))).status);
    t.site.fault = (path) => (path.endsWith('.png') ? { status: 403, body: '' } : undefined);
    assert.equal(await request(), 403);
    t.site.offline = true;
    await t.tab.evaluate((html) => void (document.body.innerHTML = html), one());
    await settled(t.tab);
    assert.deepEqual(await colorsOnScreen(t.tab), [art('dark', 32)]);
  });

  it('fall back to the plain one at the right size where their files are missing, by hand too', async () => {
    const variant = (url, size, appearance) => ({ url, width: size, height: size, appearance });
    const variants = [variant('i0.png', 16), variant('2.png', 32), variant('gone.png', 32, 'dark')];
    await t.site.write({
      'img/i0.png': png(16, 16, `rgb(${art('plain', 16)})`),
      'img/2.png': png(32, 32, `rgb(${art('plain', 32)})`),
      'img/mri-manifest.json': JSON.stringify({
        version: 1,
        images: { 'i0.png': { width: 16, height: 16, variants } },
      }),
    });
    const url = await t.site.page(DARK + one());
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), [art('plain', 32)]);
    await takenOver(t.tab, 1);
    await visit(t.tab, url);
    assert.deepEqual(await colorsOnScreen(t.tab), [art('plain', 32)]);
    assert.deepEqual(
      t.site.log.filter(({ search }) => /appearance=\w+$/.test(search)),
      [],
    );
  });

  it('are known to the request URL, prefetch(), the image model and the inspector', async () => {
    await build();
    await visit(t.tab, await t.site.page(DARK + one()));
    await takenOver(t.tab, 1);
    assert.equal((await api(t.tab, 'prefetch', 'img/i0.png')).total, 1);
    assert.equal(
      (await api(t.tab, 'prefetch', 'img/i0.png', { appearance: ['light', 'contrast'], sizes: [32] })).total,
      2,
    );
    await assert.rejects(api(t.tab, 'prefetch', 'img/i0.png', { appearance: 'night' }), /"appearance" is night/);
    await t.tab.evaluate(() =>
      Promise.all(['image', 'inspector'].map((name) => import(`./mri-img/${name}.js`))).then(Boolean),
    );
    t.site.offline = true;

    const answer = (query) =>
      t.tab
        .evaluate(async (url) => [...new Uint8Array(await (await fetch(url)).arrayBuffer())], 'img/i0.png?' + query)
        .then(Buffer.from);
    const colorAt = async (query) => (await pixelsOf(await answer(query)))(0, 0);
    assert.deepEqual(await colorAt('mri=1x&mri-appearance=dark'), art('dark', 16));
    assert.deepEqual(await colorAt('mri-appearance=contrast&mri=32x32'), art('contrast', 32));
    assert.deepEqual(await colorAt('mri=2x'), art('plain', 32));
    assert.match(String(await answer('mri=2x&mri-appearance=night')), /is not an appearance/);

    const drawn = await t.tab.evaluate(async () => {
      const { loadImage } = await import('./mri-img/image.js');
      const read = async (appearance) => {
        const image = await loadImage('img/i0.png', { appearance });
        const context = new OffscreenCanvas(1, 1).getContext('2d');
        context.drawImage(await image.getResolutionVariant(32, 32).load(), 0, 0);
        return [image.properties.appearance ?? 'none', ...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
      };
      (await import('./mri-img/inspector.js')).inspect();
      return [await read(), await read('light'), await read('contrast')];
    });
    assert.deepEqual(drawn, [
      ['dark', ...art('dark', 32)],
      ['none', ...art('plain', 32)],
      ['contrast', ...art('contrast', 32)],
    ]);
    await until(() =>
      t.tab.evaluate(() => /\ndark\n/.test(document.querySelector('mri-inspector').shadowRoot.textContent)),
    );
  });

  it('come from packs, and the released script reads the plain ones from the same', async () => {
    await build(6);
    await showFromPacks(t.tab, t.site, DARK + icons(6, 32));
    assert.deepEqual(await colorsOnScreen(t.tab), all('dark', 6));
    assert.ok([...fetchedFiles(t.site)].every((path) => path.endsWith('.pack')));

    const old = await t.newSite({ scripts: false });
    useReleasedScripts(old);
    await old.build(themedFiles(6), { appearances: true, monochrome: ['i1*'] });
    await visit(t.tab, await old.page(DARK + icons(6, 32)));
    assert.deepEqual(await colorsOnScreen(t.tab), all('plain', 6));
    assert.ok([...fetchedFiles(old)].some((path) => path.endsWith('.pack')));
  });

  it('are fetched past the released worker, which knows of none', async () => {
    await build(5);
    const today = await (await fetch(t.site.origin + '/mri-img.js')).text();
    useReleasedScripts(t.site);
    await visit(t.tab, await t.site.page(one()));
    await takenOver(t.tab, 1);
    await t.site.write({ 'new.js': today });
    const head = TAGS().replace('mri-img.js', 'new.js');
    await visit(t.tab, await t.site.page(DARK + icons(5, 32) + one('', 16), { head, name: 'new.html' }));
    assert.deepEqual(await colorsOnScreen(t.tab), [...all('dark', 5), art('dark', 16)]);
  });

  it('are in server markup, which the element adopts or corrects', async () => {
    await build();
    const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
    const render = (options) => images.render({ src: '/img/i0.png', alt: '', width: 32, ...options });
    const body = render({ appearance: 'dark' }) + render({ colorScheme: 'dark', style: 'color-scheme:dark' });
    await t.tab.goto(await t.site.page(body, { head: '' }));
    await comesToShow(t.tab, [art('dark', 32), art('dark', 32)], 'img');

    await visit(
      t.tab,
      await t.site.page(body + render({ style: 'width:20px;height:20px' }) + render({ style: 'color-scheme:dark' }), {
        head: images.inlineTag(['/img/i0.png']) + TAGS({ manifest: '', worker: '' }),
      }),
    );
    assert.deepEqual(
      await colorsOnScreen(t.tab),
      ['dark', 'dark', 'plain', 'dark'].map((each) => art(each, 32)),
    );
    const read = () =>
      [...document.querySelectorAll('mri-img')].map((each) => [
        each.status.picture.from,
        each.querySelector('img').offsetWidth,
      ]);
    assert.deepEqual(await t.tab.evaluate(read), [
      ['markup', 32],
      ['markup', 32],
      ['markup', 20],
      ['network', 0],
    ]);
  });

  it('are left to the element by mri-img html, unless the tag names one', async () => {
    await build(2);
    const url = await t.site.page(DARK + icons(2, 32).replace('<mri-img', '<mri-img appearance="contrast"'), NO_WORKER);
    assert.equal((await rewriteSite(t.site.root)).first, 1);
    await t.tab.goto(url);
    await comesToShow(t.tab, [art('contrast', 32), art('dark', 32, 1)]);
    assert.equal(fetchedFiles(t.site).size, 2);
  });

  it(
    'follow the system only where the page does, in server markup too',
    chromiumOnly('the user’s settings'),
    async () => {
      await build();
      const images = await openManifest(join(t.site.root, 'img/mri-manifest.json'), '/img/mri-manifest.json');
      const markup = images.render({ src: '/img/i0.png', alt: '', width: 32, colorScheme: 'light dark' });
      await emulate(t.tab, { 'prefers-color-scheme': 'dark' });
      await visit(t.tab, await t.site.page(`<p style="color-scheme:light dark">${markup}`, NO_WORKER));
      assert.deepEqual(await colorsOnScreen(t.tab), [art('dark', 32)]);
      assert.equal(fetchedFiles(t.site).size, 1);

      await t.tab.evaluate(
        (html) => document.body.insertAdjacentHTML('beforeend', html),
        one('style="color-scheme:light dark"') + one(),
      );
      await comesToShow(
        t.tab,
        ['dark', 'dark', 'plain'].map((each) => art(each, 32)),
      );
      await emulate(t.tab, { 'prefers-color-scheme': 'light' });
      await comesToShow(t.tab, Array(3).fill(art('plain', 32)));
      await emulate(t.tab, { 'prefers-contrast': 'more' });
      await comesToShow(t.tab, Array(3).fill(art('contrast', 32)));
    },
  );

  it('cost a page that has none no code', async () => {
    await t.site.build(themedFiles());
    await visit(t.tab, await t.site.page(DARK + one(), NO_WORKER));
    assert.deepEqual(await colorsOnScreen(t.tab), [art('plain', 32)]);
    assert.deepEqual(
      t.site.log.filter(({ path }) => /appearance|monochrome/.test(path)),
      [],
    );
  });
});

describe('appearances under forced colours', withForcedColors, () => {
  const t = useBrowser(FORCED_COLORS);

  it('are the high-contrast ones', async () => {
    await t.site.build(themedFiles(), { appearances: true });
    await forceColors(t.tab);
    await visit(t.tab, await t.site.page(one(), NO_WORKER));
    assert.deepEqual(await colorsOnScreen(t.tab), [art('contrast', 32)]);
  });
});
