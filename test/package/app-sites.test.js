import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { describe, it } from 'node:test';
import { adopt, fetched, photo } from '../support/adopted.js';
import { APP_SITES, readAppPage, visitApp, watchErrors } from '../support/app-sites.js';
import { useBrowser } from '../support/e2e.js';
import { differences, isAllKept } from '../support/read-page.js';
import { until } from '../support/until.js';

const PHOTOS = ['red', 'green', 'blue', 'red', 'green'].map((color, i) => photo(color, 1000 + i * 8, 625 + i * 5));

describe('mri-img site on a site that a framework has built', () => {
  const t = useBrowser({ width: 500 });

  for (const name of ['VitePress', 'React Router']) {
    it(`${name}: gives lighter pictures after each click, in the same boxes, and reloads the last page offline`, async () => {
      const errors = watchErrors(t.tab);
      const [before, after] = [await t.newSite({ scripts: false }), await t.newSite({ scripts: false })];
      cpSync(await APP_SITES[name](PHOTOS), before.root, { recursive: true });
      const original = await visitApp(t.tab, before.origin);

      await adopt(before.root, { out: after.root, offline: true });
      const pages = await visitApp(t.tab, after.origin);
      assert.deepEqual(
        original.flatMap((page, i) => differences(page, pages[i])),
        [],
      );
      assert.deepEqual([errors, fetched(after).filter((file) => !(file < 700))], [[], []]);

      await until(() => isAllKept(t.tab));
      // The worker fetches a route's own HTML and scripts by itself, so the visitor goes offline once it has them.
      const url = await t.tab.evaluate(() => location.href);
      await until(() => after.log.some(({ path }) => /^\/three(\.html)?$/.test(path)));
      if (name === 'VitePress') await until(() => t.tab.evaluate(hasKept, /three\.md\..*\.lean\.js/.source));
      else await until(() => isAllKept(t.tab));
      after.offline = true;
      await t.tab.goto(url);
      assert.deepEqual(differences(original[2], await readAppPage(t.tab)), []);
    });
  }
});

async function hasKept(pattern) {
  const keys = await (await caches.open(`mri-img pages ${location.origin}/`)).keys();
  return keys.some(({ url }) => new RegExp(pattern).test(url));
}
