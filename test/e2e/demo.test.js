import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { useBrowser } from '../support/e2e.js';
import { ROOT } from '../support/files.js';
import { start } from '../support/run.js';
import { eventually, until } from '../support/until.js';

const textOf = (tab, selector) =>
  tab.evaluate((all) => [...document.querySelectorAll(all)].map((each) => each.textContent.trim()), selector);

async function serve(test, ...args) {
  const server = start(process.execPath, [...args, '--port', '0'], { cwd: ROOT });
  let stopping;
  const stop = () => (stopping ??= server.stop());
  test.after(stop);
  return { url: (await until(() => /http\S+/.exec(server.stdout), 120_000))[0], stop };
}

describe('the demo', () => {
  const t = useBrowser();
  const assertMakesItsPoint = () =>
    eventually(async () => assert.deepEqual(await textOf(t.tab, '.playground figcaption span'), ['blurry', 'sharp']));

  it('shows ours sharp beside srcset, searches the icons, is accessible, and reloads with no network', async (test) => {
    const { url, stop } = await serve(test, 'demo/start.mjs');
    await t.tab.goto(url);
    await assertMakesItsPoint();
    await t.tab.evaluate(() =>
      Object.assign(document.querySelector('[type=search]'), { value: '/btc.' }).dispatchEvent(new Event('input')),
    );
    await eventually(async () => assert.equal((await textOf(t.tab, '.wall button')).length, 4));
    const violations = await t.tab.evaluate(
      async (axe) => {
        document.head.append(Object.assign(document.createElement('script'), { text: axe }));
        return (await window.axe.run()).violations.map(({ id }) => id);
      },
      readFileSync(join(ROOT, 'node_modules/axe-core/axe.min.js'), 'utf8'),
    );
    assert.deepEqual(violations, []);

    await until(async () => /^[1-9]\d+ variants/.test(await textOf(t.tab, '#usage')));
    await until(() =>
      t.tab.evaluate(async () => !!(await caches.match('gallery.js')) && !!(await caches.match('gallery.css'))),
    );
    await stop();
    await t.tab.goto(url);
    await eventually(async () => assert.equal((await textOf(t.tab, '.playground figcaption span'))[1], 'sharp'));
    await until(() => t.tab.evaluate(() => document.querySelector('.wall mri-img').variant));
  });
});

for (const scale of [1, 2, 3]) {
  describe(`the gallery's images made in code, at scale ${scale}`, () => {
    const t = useBrowser({ scale });

    it('are sharp, and prefetching reports its progress', async (test) => {
      await t.tab.goto((await serve(test, 'dist/src/cli/bin.cjs', 'serve', 'examples/images')).url);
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
