import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, it } from 'node:test';
import { colorName, photo } from '../support/adopted.js';
import { colorsOnScreen, screenshot, storedUrls, takenOver, useBrowser, widths } from '../support/e2e.js';
import { pixelsOf, TARBALL, tempFolder, writeFiles } from '../support/files.js';
import { blocksOf } from '../support/manual.js';
import { readToEnd } from '../support/read-page.js';
import { finish, start } from '../support/run.js';
import { eventually, until } from '../support/until.js';

/** Sizes and times differ a little from machine to machine. */
const withoutFigures = (text) => text.replace(/\d[\d,.]*/g, '#');

/** Does in an empty folder all that a guide says, up to starting its server. */
async function follow(guide, test) {
  const cwd = tempFolder();
  cpSync(TARBALL, join(cwd, basename(TARBALL)));
  let printed;
  for (const { saveAs, language, text } of blocksOf(`docs/guides/${guide}.md`)) {
    if (saveAs) await writeFiles({ [saveAs]: text }, cwd);
    else if (language === 'text') assert.ok(withoutFigures(printed).includes(withoutFigures(text)), printed);
    else if (/http-server|^node server|vite preview/.test(text)) {
      const server = start('sh', ['-c', text], { cwd, env: { ...process.env, NO_COLOR: '1' } });
      let stopping;
      const stop = () => (stopping ??= server.stop());
      test.after(stop);
      await until(() => /CTRL-C|Open http|Local/.test(server.output), 60_000);
      return { cwd, stop, url: /http:\S+\d/.exec(server.output)[0] };
    } else {
      const { code, output } = await finish('sh', ['-ec', text], { cwd });
      assert.equal(code, 0, output);
      printed = output;
    }
  }
}

describe('the guides', () => {
  // The theme links fonts and scripts on other hosts.
  const t = useBrowser({ args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost'] });

  it('make a site lighter', async (test) => {
    const { cwd, url } = await follow('lighter-site', test);
    assert.match(readFileSync(join(cwd, 'report.html'), 'utf8'), /7 pictures, \d+% lighter/);
    await t.tab.goto(url);
    await readToEnd(t.tab);
    const pictures = await t.tab.evaluate(() =>
      performance.getEntriesByType('resource').flatMap(({ name }) => (/\.(jpg|avif|webp)$/.test(name) ? name : [])),
    );
    assert.equal(pictures.length, 7);
    for (const each of pictures) assert.match(each, /\/mri-site\/.*\.avif$/);
  });

  it('make an app’s images work offline', async (test) => {
    const app = await follow('offline-app', test);
    await t.tab.goto(app.url);
    await until(async () => (await storedUrls(t.tab)).length === 1);
    await t.tab.puppeteer.click('button');
    await until(() => t.tab.evaluate(() => document.querySelector('output').value === 'Saved.'));
    await app.stop();
    await t.tab.goto(app.url);
    await until(() => t.tab.evaluate(() => (document.querySelector('details').open = true)));
    await eventually(async () => assert.match(`${await widths(t.tab)}`, /^3\d\d,3\d\d,24$/));
  });

  it('make a plain page’s images work offline', async (test) => {
    const { stop, url } = await follow('offline-page', test);
    await t.tab.goto(url);
    await until(() => t.tab.evaluate(() => document.querySelector('output').value));
    await stop();
    await t.tab.goto(url);
    await t.tab.evaluate(() => document.querySelector('summary').click());
    await eventually(async () => assert.deepEqual(await widths(t.tab), [32, 128, 32]));
    assert.equal((await colorsOnScreen(t.tab)).length, 3);
  });

  it('show pictures that users upload', async (test) => {
    const { stop, url } = await follow('uploads', test);
    const body = new FormData();
    body.set('photo', new Blob([await photo('red', 1500, 1000)]), 'holiday.jpg');
    await fetch(url, { method: 'POST', body });
    await t.tab.goto(url);
    await eventually(async () => assert.deepEqual(await widths(t.tab), [160]));
    await takenOver(t.tab, 1);
    await stop();
    await t.tab.goto(url);
    await eventually(async () => assert.deepEqual((await colorsOnScreen(t.tab)).map(colorName), ['red']));
  });

  it('show an icon set in the text colour', async (test) => {
    const { url } = await follow('icon-set', test);
    await t.tab.goto(url);
    const isInked = async (color) => {
      const at = await pixelsOf(await screenshot(t.tab));
      return Array.from({ length: 2500 }, (_, i) => at(i % 50, i / 50).join()).includes(color);
    };
    await until(() => isInked('220,20,60'));
    await t.tab.puppeteer.hover('button');
    await until(() => isInked('0,0,128'));
  });
});
