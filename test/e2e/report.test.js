import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { adopt, colorName, PHOTOS } from '../support/adopted.js';
import { violations } from '../support/axe.js';
import { ENGINE } from '../support/browser.js';
import { chromiumOnly, screenshot, useBrowser } from '../support/e2e.js';
import { pixelsOf, snapshot, svg, writeFiles } from '../support/files.js';
import { swipe } from '../support/gallery.js';
import { readToEnd } from '../support/read-page.js';

const ODD_NAME = `<i>"a'&amp;.jpg`;
const ODD_ALT = `</h3><script>document.title = "x"</script>`;
const page = (body) => `<!doctype html><link rel=stylesheet href=a.css>${body}`;
const FILES = {
  [ODD_NAME]: PHOTOS['red.jpg'],
  'green.jpg': PHOTOS['green.jpg'],
  '<b>.svg': svg(9),
  'a.css': '@import "b.css";',
  'b.css': 'main .hero, #top { height: 99px; background: url(green.jpg) }',
  'index.html': page(`<img src="${encodeURIComponent(ODD_NAME)}" width=100 alt='${ODD_ALT}'><img src="<b>.svg">`),
  'hero.html': page('<main><p class="a hero">'),
  'plain.html': page('<p>'),
};

const rowsIn = (tab) =>
  tab.evaluate(() =>
    [...document.querySelector('tbody').rows].map(({ cells }) => [...cells].map((cell) => cell.textContent.trim())),
  );

describe('the report of mri-img site', () => {
  const t = useBrowser({ width: 390, scale: 3 });

  async function openReport() {
    await adopt(await writeFiles(FILES, t.site.root), { report: join(t.site.root, 'notes/report.html') });
    await t.tab.goto(`${t.site.origin}/notes/report.html`);
  }

  it('gives each page the bytes that a phone fetches, with the backgrounds whose rules it uses', async () => {
    await openReport();
    const rows = await rowsIn(t.tab);
    const kb = (...paths) => paths.reduce((sum, path) => sum + statSync(join(t.site.root, path)).size, 0) / 1000;
    assert.deepEqual(
      rows.map(([path, before]) => [path, before]),
      [
        ['index.html', `${kb(ODD_NAME, '<b>.svg').toFixed(1)} KB`],
        ['hero.html', `${kb('green.jpg').toFixed(1)} KB`],
        ['plain.html', '0 B'],
      ],
    );
    await t.tab.goto(`${t.site.origin}/hero.html`);
    await readToEnd(t.tab);
    const sent = t.site.log.reduce((sum, { path, bytes }) => sum + (path.startsWith('/mri-site/') ? bytes : 0), 0);
    assert.equal(rows[1][2], `${(sent / 1000).toFixed(1)} KB`);
  });

  it('needs no other file, keeps names and alt text as text, fits a phone, and is accessible', async () => {
    await openReport();
    const facts = await t.tab.evaluate(() => ({
      text: document.body.innerText,
      injected: document.querySelectorAll('body :is(i, b, script)').length,
      requests: performance.getEntriesByType('resource').filter(({ name }) => !name.startsWith('data:')).length,
      overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    }));
    for (const text of [ODD_NAME, ODD_ALT, 'An SVG (1)', '<b>.svg']) assert.ok(facts.text.includes(text), text);
    assert.deepEqual([facts.injected, facts.requests, facts.overflow], [0, 0, 0]);
    assert.deepEqual(await violations(t.tab), []);
  });

  it('moves the line between before and after with the keyboard', { skip: ENGINE === 'webkit' }, async () => {
    await openReport();
    const { x, y, width, height } = await t.tab.evaluate(() => {
      const [before, after] = document.querySelector('.slider').children;
      before.style.filter = 'brightness(0)';
      after.scrollIntoView({ block: 'center' });
      return after.getBoundingClientRect().toJSON();
    });
    const beside = async () =>
      colorName((await pixelsOf(await screenshot(t.tab)))((x + width * 0.4) * 3, (y + height * 0.4) * 3));
    assert.equal(await beside(), '0,0,0');
    for (const key of ['Tab', 'Home']) await t.tab.puppeteer.keyboard.press(key);
    assert.equal(await beside(), 'red');
  });

  it('lets a finger scroll past a picture, and drag the handle', chromiumOnly('touch'), async () => {
    await t.tab.puppeteer.setViewport({ width: 390, height: 700, hasTouch: true, isMobile: true });
    await openReport();
    const { x, y, width, height } = await t.tab.evaluate(() => {
      const slider = document.querySelector('.slider');
      slider.scrollIntoView({ block: 'center' });
      return slider.getBoundingClientRect().toJSON();
    });
    const value = () => t.tab.evaluate(() => Number(document.querySelector('input').value));
    await swipe(t.tab, [x + width / 2, y + height / 2], [width / 4, 0]);
    const dragged = await value();
    assert.ok(dragged > 65 && dragged < 85, `${dragged}`);
    await swipe(t.tab, [x + width * 0.1, y + height / 2], [0, -60]);
    assert.equal(await value(), dragged);
    assert.equal(await t.tab.evaluate(() => document.documentElement.scrollWidth), 390);
  });
});

describe('the file of a report', () => {
  it('replaces an earlier report, which is no page of the site', async () => {
    const root = await writeFiles(FILES);
    const options = { report: join(root, 'report.html'), offline: true };
    await adopt(root, options);
    const first = snapshot(root);
    assert.equal((await adopt(root, options)).pages, 3);
    assert.deepEqual(snapshot(root), first);
  });

  it('replaces nothing else, and says so before any work', async () => {
    const root = await writeFiles(FILES);
    await assert.rejects(adopt(root, { report: join(root, 'index.html') }), /is not a report, and would be lost/);
    await assert.rejects(adopt(root, { report: root }), /must be a file/);
    assert.equal(readFileSync(join(root, 'index.html'), 'utf8'), FILES['index.html']);
    assert.ok(!existsSync(join(root, 'mri-site')));
  });
});
