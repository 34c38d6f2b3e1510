import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { photo } from '../support/adopted.js';
import { api, iconFiles, stopWorker, storedUrls, takenOver, useBrowser, visit } from '../support/e2e.js';
import { TAGS } from '../support/site.js';

const t = useBrowser();

async function start(files) {
  await t.site.build(files);
  await visit(t.tab, await t.site.page(''));
  await takenOver(t.tab, 0);
}
const save = (indexes, group) =>
  api(
    t.tab,
    'prefetch',
    indexes.map((i) => `img/i${i}.png`),
    { group },
  );
const counts = (...groups) =>
  Promise.all(groups.map(async (group) => (await api(t.tab, 'cacheUsage', { group })).variants));

describe('prefetch() with a group', () => {
  it('is counted and removed by itself, and a file stays while anything else has pinned it', async () => {
    await start(iconFiles(4));
    await save([3]);
    await save([0, 1, 3], 'a');
    await save([1, 2], 'b');
    await stopWorker(t.tab, t.site);
    assert.deepEqual(await counts('a', 'b', 'c', undefined), [3, 2, 0, 4]);
    await api(t.tab, 'clearCache', { group: 'a' });
    assert.deepEqual(await counts('a', 'b', undefined), [0, 2, 3]);
    await api(t.tab, 'clearCache', { group: 'b' });
    await assert.rejects(api(t.tab, 'clearCache', { group: '' }), /must be a name/);
    const { variants, bytes, pinnedBytes } = await api(t.tab, 'cacheUsage');
    assert.deepEqual([variants, pinnedBytes], [1, bytes]);
  });

  it('takes a box and its object-fit', async () => {
    await start({ 'a.jpg': photo('red', 800, 200) });
    await api(t.tab, 'prefetch', 'img/a.jpg', { sizes: [{ width: 240, height: 240 }], objectFit: 'contain' });
    const width = Number(/\.(\d+)x/.exec(await storedUrls(t.tab))[1]);
    assert.ok(width >= 238 && width < 326, `${width}`);
  });
});

describe('prefetch() of an icon that a bundler has inlined', () => {
  it('counts it as done', async () => {
    await start(iconFiles(1));
    const { done, failed } = await api(t.tab, 'prefetch', ['img/i0.png', 'data:image/svg+xml,<svg/>']);
    assert.deepEqual([done, failed], [2, []]);
  });
});

describe('prefetch() under a worker that is not ours', () => {
  it('rejects without waiting for an answer', async () => {
    await t.site.build(iconFiles(1));
    await t.site.write({ 'other.js': '' });
    await visit(t.tab, await t.site.page('<p>', { head: TAGS({ worker: '' }) }));
    await t.tab.evaluate(async () => {
      await navigator.serviceWorker.register('other.js');
      const wait = setTimeout;
      window.setTimeout = (work, ms) => ms < 1000 && wait(work, ms);
    });
    await assert.rejects(save([0]), /worker-unavailable/);
  });
});
