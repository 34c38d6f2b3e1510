import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'node:test';
import { photo } from '../support/adopted.js';
import { useBrowser } from '../support/e2e.js';
import { png, ROOT, writeFiles } from '../support/files.js';
import { start } from '../support/run.js';
import { eventually, until } from '../support/until.js';
import { serve, textOf } from '../support/gallery.js';
import { engineVariations, it } from '../support/variations.js';

for (const scale of engineVariations([2, 1, 3])) {
  describe(`the gallery's images made in code, at scale ${scale}`, () => {
    const t = useBrowser({ scale });

    it('are sharp, and prefetching reports its progress', async (test) => {
      await t.tab.goto((await serve(test, 'dist/src/node/cli/bin.cjs', 'serve', 'examples/images')).url);
      await until(() => t.tab.evaluate(() => (document.querySelector('gallery-model').scrollIntoView(), true)));
      const shown = () =>
        t.tab.evaluate(() => [...document.querySelectorAll('.model mri-img')].map(({ variant }) => variant?.width));
      await eventually(async () =>
        assert.deepEqual(await shown(), [...Array(2).fill([32, 64, 128][scale - 1]), 96 * scale]),
      );
      await until(() =>
        t.tab.evaluate(() => {
          const canvas = document.querySelector('.model canvas');
          return canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[3] === 255;
        }),
      );
      await t.tab.evaluate(() => document.querySelector('button.primary').click());
      await eventually(async () => assert.deepEqual(await textOf(t.tab, '#progress'), ['2 of 2 done, 0 failed']));
    });
  });
}

describe('a folder of photos', () => {
  const t = useBrowser();

  it('is served before any is encoded, and each is made as it is shown', async (test) => {
    const cwd = await writeFiles({ 'node_modules/a': '' });
    const cache = join(cwd, 'node_modules/.cache/mri-img/on-demand');
    const made = () => (existsSync(cache) ? readdirSync(cache).length : 0);
    const source = await writeFiles({ 'a.jpg': photo('red') });
    const server = start(process.execPath, [join(ROOT, 'dist/src/node/cli/bin.cjs'), 'serve', source, '--port', '0'], {
      cwd,
    });
    test.after(server.stop);
    const [url] = await until(() => /http\S+/.exec(server.stdout));
    assert.equal(made(), 0);
    await t.tab.goto(url);
    await until(() => t.tab.evaluate(() => /\.avif$/.test(document.querySelector('mri-img').variant.url)));
    assert.ok(made() > 0);
    assert.equal((await fetch(url + 'img/a.jpg')).headers.get('content-type'), 'image/jpeg');
  });
});

describe('a picture with several names', () => {
  const t = useBrowser();

  it('is listed once, and again where it follows the theme or the text colour', async (test) => {
    const [red, blue] = [png(16, 16, 'red'), png(16, 16, 'blue')];
    const source = await writeFiles({
      ...{ 'a.png': red, 'a@2x.png': png(32, 32, 'red'), 'a@3x.png': png(48, 48, 'red'), 'b.png': blue },
      ...{ 'copy.png': red, 'themed.png': red, 'themed_dark.png': blue, 'tool.png': red },
    });
    const flags = ['--appearances', '--monochrome', 'tool.png'];
    await t.tab.goto((await serve(test, 'dist/src/node/cli/bin.cjs', 'serve', source, ...flags)).url);
    const namesIn = (panel) =>
      t.tab.evaluate(
        (all) => [...document.querySelectorAll(all)].map(({ src }) => src.split('/').at(-1)).sort(),
        `${panel} mri-img`,
      );
    await eventually(async () => assert.deepEqual(await namesIn('gallery-themes'), ['themed.png', 'tool.png']));
    assert.deepEqual(await namesIn('.wall'), ['a.png', 'b.png', 'themed.png', 'tool.png']);
  });
});
