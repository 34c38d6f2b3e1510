import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { photo } from '../support/adopted.js';
import { pixelsOf, ROOT, tempFolder, writeFiles } from '../support/files.js';
import { colorsOnScreen, storedUrls, useBrowser, widths } from '../support/e2e.js';
import { shell, start } from '../support/run.js';
import { COLLECT_COMPLAINTS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const EXAMPLES = join(ROOT, 'examples');

describe('the examples', () => {
  const t = useBrowser();

  async function assertShowsCoin(coin, width) {
    await eventually(async () =>
      assert.equal(await t.tab.evaluate(() => document.querySelector('output').textContent), `${width} px`),
    );
    const file = width === 64 ? `32@2x/${coin}@2x.png` : `128/${coin}.png`;
    assert.deepEqual(
      (await colorsOnScreen(t.tab))[0],
      (await pixelsOf(readFileSync(join(EXAMPLES, 'images', file))))(width / 2, width / 2),
    );
  }

  for (const [name, folder = ''] of [['html'], ['react'], ['vue'], ['svelte', 'deep/er/'], ['angular']]) {
    it(`${name} builds, shows the right variant, follows its bindings and hears events`, async () => {
      const hydrates = name === 'react' || name === 'vue';
      // Only their development builds report a hydration mismatch.
      await shell(`${hydrates ? 'NODE_ENV=development' : ''} npm run build:${name}`, EXAMPLES);
      const site = await t.newSite({ scripts: false });
      cpSync(join(EXAMPLES, name, 'dist'), join(site.root, folder), { recursive: true });
      const html = readFileSync(join(site.root, folder, 'index.html'), 'utf8');
      if (hydrates) assert.match(html, /<mri-img src="\/img\/btc.png"/);
      await site.write({ [folder + 'index.html']: html.replace('<title>', `${COLLECT_COMPLAINTS}<title>`) });

      await t.tab.goto(`${site.origin}/${folder}`);
      await assertShowsCoin('btc', 64);
      await t.tab.evaluate(() => document.querySelector('button').click());
      await assertShowsCoin('eth', 128);
      assert.equal(site.imageRequests.length, 2);
      assert.deepEqual(
        (await t.tab.evaluate(() => window.complaints)).filter((text) => !text.startsWith('Lit is in dev mode')),
        [],
      );

      if (name === 'angular') return;
      await until(async () => (await storedUrls(t.tab)).length === 2);
    });
  }

  it('pwa saves an album that has not been seen, and passes its unit test', async () => {
    await shell('npm run build:pwa', EXAMPLES);
    const site = await t.newSite({ scripts: false });
    cpSync(join(EXAMPLES, 'pwa/dist'), site.root, { recursive: true });
    const click = (text) =>
      until(() =>
        t.tab.evaluate((label) => {
          const button = [...document.querySelectorAll('button')].find((each) => each.textContent.trim() === label);
          return button?.click() ?? !!button;
        }, text),
      );
    await t.tab.goto(site.origin);
    await until(async () => (await storedUrls(t.tab)).length === 3);
    await click('Save Away');
    await until(async () => (await storedUrls(t.tab)).length === 5);
    site.offline = true;
    await t.tab.goto(site.origin);
    await click('Away');
    await eventually(async () =>
      assert.deepEqual(
        (await widths(t.tab)).map((width) => width >= 300 && width < 450),
        [false, false, false, true, true],
      ),
    );
    await click('Remove Away');
    await until(async () => (await storedUrls(t.tab)).length === 3);

    for (const dom of ['jsdom', 'happy-dom']) await shell(`npx vitest run --root pwa --environment ${dom}`, EXAMPLES);
  });

  it('uploads shows a photo from its form once, at the size of its box, and refuses a bad file with a sentence', async (test) => {
    await shell('npm run build:uploads', EXAMPLES);
    const server = start(process.execPath, ['uploads/server.js'], {
      cwd: EXAMPLES,
      env: { ...process.env, PORT: 0, UPLOADS: tempFolder() },
    });
    test.after(server.stop);
    await t.tab.goto((await until(() => /http\S+/.exec(server.stdout)))[0]);
    const files = { 'a.jpg': photo('red', 1500, 1000), 'a.txt': 'text', 'large.jpg': Buffer.alloc(31e6) };
    const folder = await writeFiles(files);
    const said = [];
    for (const name of ['a.txt', 'large.jpg', 'a.jpg', 'a.jpg']) {
      await (await t.tab.puppeteer.$('input')).uploadFile(join(folder, name));
      await Promise.all([t.tab.puppeteer.waitForNavigation(), t.tab.puppeteer.click('button')]);
      said.push(await t.tab.evaluate(() => document.querySelector('[role=alert]')?.textContent.slice(0, 24)));
    }
    assert.deepEqual(said, ['This file is not a whole', 'This file is above 30 MB', undefined, undefined]);
    await eventually(async () => assert.deepEqual(await widths(t.tab), [160]));
  });
});
