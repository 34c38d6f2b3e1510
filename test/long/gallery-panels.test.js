import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { photo } from '../support/adopted.js';
import { colorsOnScreen, iconFiles, useBrowser } from '../support/e2e.js';
import { png, solid, writeFiles } from '../support/files.js';
import { serve, swipe, textOf } from '../support/gallery.js';
import { eventually, until } from '../support/until.js';

const THEMED = { 'themed.png': png(16, 16, 'red'), 'themed_dark.png': png(16, 16, 'blue') };

describe('the gallery', () => {
  const t = useBrowser();

  async function open(test, files, ...flags) {
    const server = await serve(test, 'dist/src/node/cli/bin.cjs', 'serve', await writeFiles(files), ...flags);
    await t.tab.goto(server.url);
    await until(() => t.tab.evaluate(() => document.querySelector('mri-img').variant));
    return server;
  }
  const click = (selector) =>
    until(() =>
      t.tab.evaluate((one) => {
        const enabled = document.querySelector(one + ':enabled');
        enabled?.click();
        return !!enabled;
      }, selector),
    );
  const says = (selector, pattern) => eventually(async () => assert.match(`${await textOf(t.tab, selector)}`, pattern));
  const set = (selector, value, type = 'input') =>
    t.tab.evaluate(
      (one, text, name) => Object.assign(document.querySelector(one), { value: text }).dispatchEvent(new Event(name)),
      selector,
      value,
      type,
    );
  const centreOf = (selector) =>
    t.tab.evaluate((one) => {
      document.querySelector(one).scrollIntoView({ block: 'center' });
      const { x, y, width, height } = document.querySelector(one).getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, selector);

  it('comes back offline after Clear and Prefetch, in a theme that was not seen, and says what is stored', async (test) => {
    const { url, stop } = await open(test, { ...THEMED, 'a.jpg': photo('red') }, '--appearances');
    await says('#promise', /is kept/);
    await click('button.primary');
    await says('#progress', /^(\d) of \1 done, 0 failed$/);
    await click('#clear');
    await says('#progress', /^Nothing prefetched/);
    await says('#promise', /none of its pictures/);
    await click('button.primary');
    await says('#progress', /^(\d) of \1 done, 0 failed$/);
    await says('button.primary', /Prefetch/);
    await stop();
    await (await t.tab.puppeteer.createCDPSession()).send('Network.clearBrowserCache');
    await t.tab.goto(url);
    await says('#progress', /KB prefetched earlier/);
    await says('.playground figcaption span', /^missing,sharp$/);
    assert.equal(
      await t.tab.evaluate(() => getComputedStyle(document.querySelector('.stage img')).visibility),
      'hidden',
    );
    await centreOf('#theme');
    await set('#theme', 'dark', 'change');
    await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab, '.themed mri-img'), [[0, 0, 255]]));
  });

  it('counts no failure as done, gives the reason, and makes no promise that it cannot keep', async (test) => {
    const { stop } = await open(test, THEMED, '--appearances');
    await says('#promise', /is kept/);
    await until(() =>
      t.tab.evaluate(() => performance.getEntriesByType('resource').some(({ name }) => name.includes('/prefetch-'))),
    );
    await stop();
    await (await t.tab.puppeteer.createCDPSession()).send('Network.clearBrowserCache');
    await click('#clear');
    await says('#promise', /not kept/);
    await click('button.primary');
    await says('#progress', /^0 of (\d) done, \1 failed\. The server could not be reached/);
  });

  it('says when a file was kept, and when it is the largest', async (test) => {
    await open(test, { 'a.jpg': photo('red') });
    await set('#size', '240');
    await says('.playground figure:nth-child(2) .note', /largest file/);
    await set('#zoom', '1');
    await says('.playground figure:nth-child(2) .note', /kept the larger file/);
  });

  it('has one Tab stop for all its icons, and its checkbox and inspector agree after Back', async (test) => {
    const { url } = await open(test, iconFiles(9));
    const focused = () => t.tab.evaluate(() => document.activeElement.title);
    await t.tab.puppeteer.focus('[type=search]');
    for (const key of ['Tab', 'ArrowRight']) await t.tab.puppeteer.keyboard.press(key);
    assert.equal(await focused(), 'i1.png');
    await t.tab.puppeteer.keyboard.press('Tab');
    assert.equal(await focused(), '');

    await t.tab.puppeteer.click('#inspector');
    // With this listener the page is loaded again, as it is when memory is short.
    await t.tab.evaluate(() => addEventListener('unload', () => undefined));
    await t.tab.goto(url + 'gallery.css');
    await t.tab.puppeteer.goBack();
    await until(() => t.tab.evaluate(() => document.querySelector('mri-img').variant));
    assert.ok(
      await t.tab.evaluate(
        () => document.querySelector('#inspector').checked === !!document.querySelector('mri-inspector'),
      ),
    );
  });

  it('lets a wheel and a finger scroll past the deep zoom, which a click gives the keys', async (test) => {
    await t.tab.puppeteer.setViewport({ width: 800, height: 400, hasTouch: true });
    await open(test, { 'large.jpg': solid(4200, 600).jpeg().toBuffer(), ...iconFiles(1) }, '--tiles');
    const scrolled = () => t.tab.evaluate(() => scrollY);
    const transform = () => t.tab.evaluate(() => document.querySelector('.zoom mri-img').style.transform);
    const { mouse, keyboard } = t.tab.puppeteer;

    await mouse.click(...(await centreOf('.zoom')));
    await keyboard.press('+');
    await until(async () => /scale\(1\.8/.test(await transform()));
    await keyboard.press('0');
    await until(async () => /scale\(1\)/.test(await transform()));
    for (const scroll of [() => mouse.wheel({ deltaY: 100 }), (at) => swipe(t.tab, at, [0, -100])]) {
      const at = await centreOf('.zoom');
      const before = await scrolled();
      await mouse.move(...at);
      await scroll(at);
      await until(async () => (await scrolled()) > before + 50);
    }
  });
});
