import assert from 'node:assert/strict';
import { describe } from 'node:test';
import {
  api,
  assertShows,
  iconFiles,
  icons,
  settled,
  stopWorker,
  storedUrls,
  takenOver,
  useBrowser,
  visit,
} from '../support/e2e.js';
import { allowStorageFaults, failStorage, mendStorage } from '../support/storage-faults.js';
import { it, variations } from '../support/variations.js';

const t = useBrowser();
const LASTING = 1e6;

/** Six icons are shown at 16 px and pinned at 32. */
async function stocked() {
  await t.site.build(iconFiles(7));
  await allowStorageFaults(t.site);
  await visit(t.tab, await t.site.page(icons(6, 16)));
  await takenOver(t.tab, 6);
  await api(
    t.tab,
    'prefetch',
    [0, 1, 2, 3, 4, 5].map((i) => `img/i${i}.png`),
    { sizes: [32] },
  );
}

async function show(count, size) {
  await t.tab.evaluate((html) => void (document.body.innerHTML = html), icons(count, size));
  await settled(t.tab);
}

async function assertNothingLost() {
  t.site.offline = true;
  await visit(t.tab, t.site.origin + '/index.html');
  await assertShows(t.tab, 6, 16);
  await show(6, 32);
  await assertShows(t.tab, 6, 32);
  assert.ok((await storedUrls(t.tab)).length >= 12);
}

for (const name of variations(['InvalidStateError', 'UnknownError'])) {
  describe(`IndexedDB throwing ${name}`, () => {
    for (const method of ['transaction', 'get']) {
      it(`once, from ${method}(), is not seen offline`, async () => {
        await stocked();
        t.site.offline = true;
        await failStorage(t.tab, { name, method, times: 1 });
        await show(1, 32);
        await assertShows(t.tab, 1, 32);
        assert.equal(await mendStorage(t.tab), 0);
        await assertNothingLost();
      });
    }

    for (const method of ['get', 'put', undefined]) {
      it(`for a while, from ${method ?? 'every call'}, loses nothing`, async () => {
        await stocked();
        await failStorage(t.tab, { name, method, times: LASTING });
        await show(7, 32);
        await assertShows(t.tab, 7, 32);
        assert.ok((await mendStorage(t.tab)) < LASTING);
        await assertNothingLost();
      });
    }

    it('as the worker starts is made good once it stops', async () => {
      await stocked();
      await allowStorageFaults(t.site, { name, method: 'getAll', times: 8 });
      await t.tab.evaluate(async () => {
        const changed = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
        await (await navigator.serviceWorker.ready).update();
        await changed;
      });
      await mendStorage(t.tab);
      await assertNothingLost();
    });
  });
}

describe('clearCache(), while storage fails', () => {
  it('rejects, and the files do not come back into use', async () => {
    await stocked();
    await failStorage(t.tab, { name: 'UnknownError', times: LASTING });
    await assert.rejects(api(t.tab, 'clearCache'), /could not clear/);
    await mendStorage(t.tab);
    assert.equal((await api(t.tab, 'cacheUsage')).variants, 0);
    await stopWorker(t.tab, t.site);
    assert.deepEqual(await storedUrls(t.tab), []);
  });
});
