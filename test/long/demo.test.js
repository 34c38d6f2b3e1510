import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { violations } from '../support/axe.js';
import { screenshot, useBrowser } from '../support/e2e.js';
import { pixelsOf, ROOT } from '../support/files.js';
import { finish } from '../support/run.js';
import { eventually, until } from '../support/until.js';
import { serve, textOf } from '../support/gallery.js';

/** How many pixels of an element are within a few steps of a colour. */
async function countPixels(tab, selector, color) {
  const { x, y, width, height } = await tab.evaluate(
    (one) => document.querySelector(one).getBoundingClientRect().toJSON(),
    selector,
  );
  const at = await pixelsOf(await screenshot(tab));
  const pixels = Array.from({ length: width * height }, (_, i) => at(x + (i % width), y + i / width));
  return pixels.filter((pixel) => pixel.every((value, i) => Math.abs(value - color[i]) < 8)).length;
}

/** For each theme, the toolbar's ink and the colour of the first coin. */
const THEMES = {
  light: [
    [26, 28, 32],
    [247, 147, 26],
  ],
  dark: [
    [236, 238, 242],
    [255, 255, 255],
  ],
  contrast: [
    [0, 0, 0],
    [0, 0, 0],
  ],
};

async function assertThemes(tab) {
  await tab.evaluate(() => document.querySelector('gallery-themes').scrollIntoView());
  for (const [theme, [ink, coin]] of Object.entries(THEMES)) {
    await tab.evaluate(
      (value) => Object.assign(document.querySelector('#theme'), { value }).dispatchEvent(new Event('change')),
      theme,
    );
    await eventually(async () => {
      const inked = await countPixels(tab, '.toolbar [alt=save]', ink);
      assert.ok(inked > 80 && inked < 300, `${inked} pixels of ink in the ${theme} theme`);
      assert.ok((await countPixels(tab, '.themed [alt=btc]', coin)) > 1000, theme);
    });
  }
}

async function assertZooms(tab) {
  const level = () =>
    tab.evaluate(() => {
      const detail = document.querySelector('.zoom mri-img').status.source.detail();
      return detail?.missing === 0 ? detail.width : 0;
    });
  const fire = (kind, type, inits) =>
    tab.evaluate(
      (name, eventType, all) => {
        const { x, y, width, height } = document.querySelector('.zoom').getBoundingClientRect();
        for (const { offset = 0, ...init } of all) {
          const place = { clientX: x + width / 2 + offset, clientY: y + height / 2, bubbles: true, cancelable: true };
          document.querySelector('.zoom mri-img').dispatchEvent(new window[name](eventType, { ...place, ...init }));
        }
      },
      kind,
      type,
      inits,
    );
  const reset = async () => {
    await fire('KeyboardEvent', 'keydown', [{ key: '0' }]);
    await until(() => tab.evaluate(() => !document.querySelector('.zoom mri-img').status.source.detail()));
  };
  await tab.evaluate(() => document.querySelector('.zoom').scrollIntoView());
  await until(() => tab.evaluate(() => document.querySelector('.zoom mri-img').variant));

  await fire('KeyboardEvent', 'keydown', [...Array(4).fill({ key: '+' }), { key: 'ArrowLeft' }]);
  await until(async () => (await level()) === 9000);
  const [, fetched, whole] = /([\d.]+) KB of tiles fetched.*is ([\d.]+) MB/s.exec(await textOf(tab, '#tile-bytes'));
  assert.ok(fetched > 20 && fetched < whole * 250, `${fetched} KB of ${whole} MB`);
  await reset();
  await fire('WheelEvent', 'wheel', Array(7).fill({ deltaY: -100 }));
  await until(async () => (await level()) === 4500);
  await reset();
  const fingers = (spread) =>
    [-1, 1].map((side) => ({ pointerId: side + 2, pointerType: 'touch', offset: side * spread }));
  await fire('PointerEvent', 'pointerdown', fingers(10));
  await fire('PointerEvent', 'pointermove', [...fingers(20), ...fingers(400)]);
  await fire('PointerEvent', 'pointerup', fingers(400));
  await until(async () => (await level()) > 2250);
}

describe('the demo', () => {
  const t = useBrowser();
  const assertMakesItsPoint = () =>
    eventually(async () => assert.deepEqual(await textOf(t.tab, '.playground figcaption span'), ['blurry', 'sharp']));

  it('says in one line that its port is in use', async () => {
    const { code, output } = await finish(process.execPath, ['demo/start.mjs', '--port', new URL(t.site.origin).port], {
      cwd: ROOT,
    });
    assert.equal(code, 2);
    assert.match(output, /error \[bad-option\] Port \d+ cannot be used.*\s*$/);
  });

  it('links a report, shows ours sharp beside srcset, switches themes, zooms, searches the icons, is accessible, and reloads with no network', async (test) => {
    const { url, stop } = await serve(test, 'demo/start.mjs');
    await until(
      async () => /<h1>\d pictures, [89]\d% lighter/.test(await (await fetch(url + 'report.html')).text()),
      180_000,
    );
    await t.tab.goto(url);
    assert.equal((await textOf(t.tab, 'a[href="report.html"]')).length, 1);
    await assertMakesItsPoint();
    await assertThemes(t.tab);
    await assertZooms(t.tab);
    await t.tab.evaluate(() => scrollTo(0, 0));
    await t.tab.evaluate(() =>
      Object.assign(document.querySelector('[type=search]'), { value: 'bnb' }).dispatchEvent(new Event('input')),
    );
    await eventually(async () =>
      assert.match(`${(await textOf(t.tab, '.wall button')).slice(0, 4)}`, /^(\s*icons\/\w+\/bnb\s*,?){4}$/),
    );
    assert.deepEqual(await violations(t.tab), []);

    await until(async () => /^[1-9]\d+ variants/.test(await textOf(t.tab, '#usage')));
    await until(() =>
      t.tab.evaluate(async () => !!(await caches.match('gallery.js')) && !!(await caches.match('gallery.css'))),
    );
    await until(() => t.tab.evaluate(async () => !!(await caches.match('report.html'))));
    await stop();
    await t.tab.goto(url);
    await eventually(async () => assert.equal((await textOf(t.tab, '.playground figcaption span'))[1], 'sharp'));
    await t.tab.evaluate(() => document.querySelector('.wall').scrollIntoView());
    await until(() => t.tab.evaluate(() => document.querySelector('.wall mri-img').variant));
  });
});
