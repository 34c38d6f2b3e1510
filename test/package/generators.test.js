import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { adoptedChecks, fetched } from '../support/adopted.js';
import { colorsOnScreen, storedUrls, useBrowser, widths } from '../support/e2e.js';
import { pixelsOf, ROOT } from '../support/files.js';
import { shell } from '../support/run.js';
import { COLLECT_COMPLAINTS } from '../support/site.js';
import { eventually, until } from '../support/until.js';

const EXAMPLES = join(ROOT, 'examples');

describe('the site generators’ examples', () => {
  const t = useBrowser();

  async function assertShowsFile(file, width) {
    const expected = (await pixelsOf(readFileSync(join(EXAMPLES, 'images', file))))(width / 2, width / 2);
    await eventually(async () => assert.deepEqual(await colorsOnScreen(t.tab), [expected]));
  }

  for (const [name, nextFile, nextWidth] of [
    ['sveltekit', '32@2x/eth@2x.png', 64],
    ['astro', '32@2x/eth@2x.png', 64],
  ]) {
    it(`${name} shows its first image before the script, keeps it, and shows the next page’s`, async () => {
      await shell(`ASTRO_TELEMETRY_DISABLED=1 npm run build:${name}`, EXAMPLES);
      const site = await t.newSite({ scripts: false });
      cpSync(join(EXAMPLES, name, 'dist'), site.root, { recursive: true });
      const html = readFileSync(join(site.root, 'index.html'), 'utf8');
      await site.write({ 'index.html': html.replace('<title>', `${COLLECT_COMPLAINTS}<title>`) });
      let release;
      const held = new Promise((resolve) => (release = resolve));
      site.fault = (path) => path === '/mri-img.js' && held;

      await t.tab.goto(site.origin + '/');
      await assertShowsFile('128/btc.png', 128);
      release();
      await until(async () => (await storedUrls(t.tab)).length === 1);
      assert.deepEqual([await widths(t.tab), site.imageRequests.length], [[128], 1]);
      assert.deepEqual(await t.tab.evaluate(() => window.complaints), []);

      await t.tab.evaluate(() => document.querySelector('a').click());
      await eventually(async () => assert.deepEqual(await widths(t.tab), [nextWidth]));
      await assertShowsFile(nextFile, nextWidth);
    });
  }

  it('eleventy shows each Markdown image from a lighter file of the size that it is drawn at', async () => {
    await shell('npm run build:eleventy', EXAMPLES);
    const site = await t.newSite({ scripts: false });
    cpSync(join(EXAMPLES, 'eleventy/dist'), site.root, { recursive: true });
    for (const path of ['/', '/next/']) {
      await t.tab.goto(site.origin + path);
      await adoptedChecks(t).hasStepFor(320);
    }
    assert.deepEqual(fetched(site).map(Number.isInteger), [true, true]);
  });
});
